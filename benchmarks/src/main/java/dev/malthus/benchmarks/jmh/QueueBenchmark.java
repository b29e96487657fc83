package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.contenders.Locks;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.LoadThreads;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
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
    private ExecutorService consumerThreads;
    private long consumed;

    /** Creates the queue. */
    @Setup
    @Override
    public void create() {
      channel =
          onLock ? Channel.onLock(capacity, Locks.named(side)) : Channel.named(side, capacity);
      eachEnd = Sections.arithmetic(work);
      consumerThreads = Executors.newFixedThreadPool(consumers, LoadThreads::platform);
    }

    @Override
    void startConsumers() {
      for (int index = 0; index < consumers; index++) {
        counts.add(consumerThreads.submit(this::consume));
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

    /** The consumers leave the queue, because some queues keep a waiting thread spinning. */
    @Override
    void drain() throws Exception {
      for (int index = 0; index < consumers; index++) {
        channel.put(END);
      }
      for (Future<Long> count : counts) {
        consumed += count.get(LoadThreads.STUCK_SECONDS, TimeUnit.SECONDS);
      }
      counts.clear();
    }

    @Override
    void finish(long steps) {
      consumerThreads.shutdown();
      Check.equal("messages taken", steps, consumed);
    }
  }

  /** Joins the producers. */
  @Setup
  @Override
  public void start(Shared shared) {
    join(shared);
  }

  /** Produces one message. */
  @Benchmark
  @Override
  public void step() throws InterruptedException {
    subject.eachEnd.run();
    arrive();
    subject.channel.put(MESSAGE);
    admit();
  }
}
