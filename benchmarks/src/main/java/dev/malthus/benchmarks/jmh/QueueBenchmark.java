package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.contenders.Locks;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.LoadThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Each thread works and then puts a message. Consumers take the messages, and work as much. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class QueueBenchmark extends Caller<QueueBenchmark.Shared> {
  private static final Integer MESSAGE = 1;
  private static final Integer END = 0;

  /** The queue and its consumers. */
  public static class Shared extends Subject {
    @Param("10000")
    public int capacity;

    @Param("3")
    public int consumers;

    /** Whether the queue is written by hand, on the side's lock and two of its conditions. */
    @Param("false")
    public boolean onLock;

    Channel channel;
    Runnable eachEnd;
    private final List<Future<Long>> counts = new ArrayList<>();

    /** Creates the queue, and starts the consumers. */
    @Setup
    public void create() {
      channel =
          onLock ? Channel.onLock(capacity, Locks.named(side)) : Channel.named(side, capacity);
      eachEnd = Sections.arithmetic(work);
      for (int index = 0; index < consumers; index++) {
        FutureTask<Long> consumer = new FutureTask<>(this::consume);
        counts.add(consumer);
        LoadThreads.platform(consumer).start();
      }
    }

    private long consume() throws InterruptedException {
      long taken = 0;
      while (takeOne()) {
        taken++;
      }
      return taken;
    }

    /** A method of its own, so that it is compiled afresh while the loop above never ends. */
    private boolean takeOne() throws InterruptedException {
      boolean isMessage = !channel.take().equals(END);
      eachEnd.run();
      return isMessage;
    }

    @Override
    void finish(long steps) throws Exception {
      for (int index = 0; index < consumers; index++) {
        channel.put(END);
      }
      long taken = 0;
      for (Future<Long> count : counts) {
        taken += count.get(LoadThreads.STUCK_SECONDS, TimeUnit.SECONDS);
      }
      Check.equal("messages taken", steps, taken);
    }
  }

  /** Joins the producers. */
  @Setup
  public void start(Shared shared) {
    join(shared);
  }

  /** Produces one message. */
  @Benchmark
  public void put() throws InterruptedException {
    subject.eachEnd.run();
    arrive();
    subject.channel.put(MESSAGE);
    admit();
  }
}
