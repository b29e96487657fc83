package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.Log;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Stands between the JDK's executor and its queue, so that a task can go to an idle worker.
 *
 * <p>Below its core size, the JDK's executor starts a thread for each task, however many are idle.
 * Where core threads may time out and the newest idle worker is always preferred, the others expire
 * and are started again without end.
 */
public final class IdleFirstQueue extends AbstractQueue<Runnable>
    implements BlockingQueue<Runnable> {
  /*
   * Several submitters may count on the same idle worker. A submitter queues its task and then
   * counts the idle workers; a worker uncounts itself and then counts the tasks. Whichever finds
   * more tasks than idle workers starts the thread that the JDK would have started.
   */

  private final BlockingQueue<Runnable> tasks;

  /** The workers in a timed wait, which is all the idle ones while core threads may time out. */
  private final AtomicInteger idle = new AtomicInteger();

  private volatile @Nullable ThreadPoolExecutor pool;

  public IdleFirstQueue(BlockingQueue<Runnable> tasks) {
    this.tasks = tasks;
  }

  /** Whether a worker waits that no queued task is meant for. */
  public boolean hasIdleWorker() {
    int waiting = idle.get();
    return waiting > 0 && waiting > tasks.size();
  }

  /** Queues a task for an idle worker. Returns false if the JDK's own execute must see to it. */
  public boolean offerToIdleWorker(Runnable task, ThreadPoolExecutor owner) {
    pool = owner;
    if (owner.isShutdown() || !tasks.offer(task) || (owner.isShutdown() && owner.remove(task))) {
      return false;
    }
    try {
      // Without a core the JDK starts no core thread, but its own execute would start a first one.
      boolean unserved = isShort() && !owner.prestartCoreThread() && owner.getCorePoolSize() == 0;
      return !(unserved && owner.remove(task));
    } catch (RuntimeException | Error noThread) {
      if (owner.remove(task)) {
        throw noThread;
      }
      return true;
    }
  }

  private boolean isShort() {
    return idle.get() < tasks.size();
  }

  @Override
  public @Nullable Runnable poll(long timeout, TimeUnit unit) throws InterruptedException {
    Runnable task = tasks.poll();
    if (task == null) {
      idle.incrementAndGet();
      try {
        task = tasks.poll(timeout, unit);
      } finally {
        idle.decrementAndGet();
      }
      task = task != null ? task : tasks.poll();
      startMissingWorker();
    }
    return task;
  }

  private void startMissingWorker() {
    try {
      ThreadPoolExecutor owner = pool;
      if (owner != null && isShort()) {
        owner.prestartCoreThread();
      }
    } catch (Throwable failure) {
      // The caller holds a task, which must not be lost.
      Log.warnUnlessHeapIsFull("An executor could not start a thread", failure);
    }
  }

  // The rest is the queue's own.

  @Override
  public Runnable take() throws InterruptedException {
    return tasks.take();
  }

  @Override
  public @Nullable Runnable poll() {
    return tasks.poll();
  }

  @Override
  public @Nullable Runnable peek() {
    return tasks.peek();
  }

  @Override
  public boolean offer(Runnable task) {
    return tasks.offer(task);
  }

  @Override
  public boolean offer(Runnable task, long timeout, TimeUnit unit) throws InterruptedException {
    return tasks.offer(task, timeout, unit);
  }

  @Override
  public void put(Runnable task) throws InterruptedException {
    tasks.put(task);
  }

  @Override
  public boolean remove(@Nullable Object task) {
    return tasks.remove(task);
  }

  @Override
  public int drainTo(Collection<? super Runnable> target) {
    return tasks.drainTo(target);
  }

  @Override
  public int drainTo(Collection<? super Runnable> target, int most) {
    return tasks.drainTo(target, most);
  }

  @Override
  public int size() {
    return tasks.size();
  }

  @Override
  public boolean isEmpty() {
    return tasks.isEmpty();
  }

  @Override
  public int remainingCapacity() {
    return tasks.remainingCapacity();
  }

  @Override
  public Iterator<Runnable> iterator() {
    return tasks.iterator();
  }
}
