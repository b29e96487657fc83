package dev.malthus.benchmarks.driver;

import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;

/**
 * Load threads that share no code with a pool under test. A second {@code ThreadPoolExecutor} on
 * another class of queue makes the JVM discard the workers' compiled {@code getTask}, and on JDK 17
 * a worker that is already in its loop can go on calling the interpreted one for the whole run.
 */
public final class DriverPool implements Executor {
  private final BlockingQueue<Runnable> tasks = new LinkedBlockingQueue<>();
  private final List<Thread> threads;

  /** Starts so many threads. */
  public DriverPool(int size) {
    threads = Stream.generate(() -> LoadThreads.platform(this::work)).limit(size).toList();
    threads.forEach(Thread::start);
  }

  @Override
  public void execute(Runnable task) {
    tasks.add(task);
  }

  /** Ends the threads. Call it while they are idle. */
  public void stop() {
    threads.forEach(Thread::interrupt);
  }

  private void work() {
    try {
      while (true) {
        tasks.take().run();
      }
    } catch (InterruptedException stopped) {
      // The thread ends.
    }
  }
}
