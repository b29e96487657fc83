package dev.malthus.testkit;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadFactory;

/** Makes daemon threads for a pool under test, and remembers them and what killed them. */
final class WorkerFactory implements ThreadFactory {
  final List<Thread> threads = new CopyOnWriteArrayList<>();
  final List<Throwable> uncaught = new CopyOnWriteArrayList<>();

  @Override
  public Thread newThread(Runnable worker) {
    Thread thread = new Thread(worker, "worker-" + threads.size());
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((dying, failure) -> uncaught.add(failure));
    threads.add(thread);
    return thread;
  }

  void awaitAllParked() {
    threads.forEach(Await::parked);
  }

  void awaitAlive(int count) {
    Await.until(
        count + " workers are alive",
        () -> threads.stream().filter(Thread::isAlive).count() == count);
  }
}
