package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.harness.Workload;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** The actors put messages as fast as they can, and three consumers take them. */
public final class ProducerConsumer implements Workload {
  private static final int CONSUMERS = 3;
  private static final Integer MESSAGE = 1;
  private static final Integer END = 0;

  /** Far more than emptying the queue takes. */
  private static final long DRAIN_SECONDS = 30;

  private final Channel channel;
  private final List<FutureTask<Long>> consumers = new ArrayList<>();

  /** Starts the consumers. */
  public ProducerConsumer(Channel channel) {
    this.channel = channel;
    for (int index = 0; index < CONSUMERS; index++) {
      FutureTask<Long> consumer = new FutureTask<>(() -> consume(channel));
      consumers.add(consumer);
      Thread thread = new Thread(consumer, "consumer-" + index);
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static long consume(Channel channel) throws InterruptedException {
    long taken = 0;
    while (!channel.take().equals(END)) {
      taken++;
    }
    return taken;
  }

  @Override
  public Actor newActor() {
    return probe -> {
      probe.arrive();
      channel.put(MESSAGE);
      probe.admit();
    };
  }

  @Override
  public void finish(Totals totals) throws Exception {
    for (int index = 0; index < CONSUMERS; index++) {
      channel.put(END);
    }
    long taken = 0;
    for (FutureTask<Long> consumer : consumers) {
      taken += consumer.get(DRAIN_SECONDS, TimeUnit.SECONDS);
    }
    Workload.expect("messages taken", totals.steps(), taken);
  }
}
