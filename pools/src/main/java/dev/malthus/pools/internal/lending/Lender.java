package dev.malthus.pools.internal.lending;

import static dev.malthus.pools.internal.lending.Background.NEVER;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.pools.internal.Arguments;
import dev.malthus.pools.internal.Versions;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.internal.runtime.StackProbe;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Both pools as their callers see them: borrowing, returning, resizing and closing. */
public final class Lender<T> {
  /*
   * With no option set, a borrow and its return take four atomic operations: two on the semaphore
   * and two on the resource's cell. They read no clock and store no reference in a shared object.
   */

  /** The timeout of {@code tryAcquire}, which never waits in line but has no deadline. */
  private static final long NO_WAIT = -1;

  /** A timeout of zero forbids waiting in line, but leaves time to replace a broken resource. */
  private static final long ZERO_TIMEOUT_ALLOWANCE_NANOS = 50_000_000;

  /** The start of a call that has had no reason to read the clock. */
  private static final long UNREAD = -1;

  static {
    Versions.requireSame();
  }

  private final Settings<T> settings;
  private final String title;
  private final Background background;
  private final Lifecycle<T> lifecycle;
  private final Inventory<T> inventory;
  private final CrSemaphore permits;
  private final Destroyers<T> destroyers;
  private final Expiry<T> expiry;
  private final Refill<T> refill;

  /** Whether an idle resource can be lent just as it is, and nobody needs to hear of it. */
  private final boolean plainBorrow;

  /** Whether a returned resource can be offered just as it is. */
  private final boolean plainReturn;

  /** Keeps resizing and closing apart. Nothing else takes it, and no user code runs under it. */
  private final McscrLock sizeLock = new McscrLock();

  private volatile int maxSize;

  /**
   * Set before the semaphore is closed. A plain borrow reads this, because a second look at the
   * semaphore would fetch its cache line back from another borrower.
   */
  private volatile boolean closing;

  private Lender(Settings<T> settings, Background background) {
    this.settings = settings;
    this.background = background;
    title = settings.title();
    maxSize = settings.maxSize();
    lifecycle = new Lifecycle<>(settings);
    inventory = new Inventory<>(settings, lifecycle, background);
    permits = inventory.permits;
    destroyers = new Destroyers<>(inventory, background);
    expiry = new Expiry<>(settings, inventory, destroyers, background);
    refill = new Refill<>(settings, inventory, lifecycle, background);
    plainBorrow =
        settings.validator() == null
            && settings.maxLifetime() == NEVER
            && settings.minIdle() == 0
            && settings.creators() == 0;
    plainReturn = settings.onReturn() == null && !timesReturns();
  }

  /** Makes a pool, and starts its upkeep if an option needs any. */
  public static <T> Lender<T> open(Settings<T> settings, Background background) {
    Lender<T> lender = new Lender<>(settings, background);
    if (settings.needsUpkeep()) {
      background.start(lender::upkeepRound);
      background.wakeAt(0);
    }
    return lender;
  }

  private void upkeepRound() {
    expiry.round();
    refill.round();
  }

  public Lease<T> acquire() throws InterruptedException {
    throwIfInterrupted();
    return lend(requireNonNull(borrow(NEVER)));
  }

  public Lease<T> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    // One short of NEVER, so that even the longest timeout makes a timed wait.
    long nanos = Math.min(NANOSECONDS.convert(requireNonNull(timeout, "timeout")), NEVER - 1);
    throwIfInterrupted();
    Cell<T> cell = borrow(Math.max(0, nanos));
    if (cell == null) {
      throw timedOut(timeout);
    }
    return lend(cell);
  }

  public Optional<Lease<T>> tryAcquire() {
    // An earlier interrupt is set aside, or it would make the validator fail a sound resource.
    boolean interrupted = Thread.interrupted();
    Lease<T> lease = null;
    Optional<Lease<T>> result = Optional.empty();
    try {
      Cell<T> cell = borrow(NO_WAIT);
      lease = cell == null ? null : lend(cell);
      result = Optional.ofNullable(lease);
    } catch (InterruptedException duringValidation) {
      interrupted = true;
    } finally {
      if (lease != null && result.isEmpty()) {
        lease.close(); // There was no memory for the Optional.
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
    return result;
  }

  /** Wraps a held cell in a lease, or lets go of it if there is no memory or stack for that. */
  private Lease<T> lend(Cell<T> cell) {
    boolean lent = false;
    try {
      Loan<T> loan = new Loan<>(this, cell, title);
      Consumer<? super Throwable> onLeak = settings.onLeak();
      Lease<T> lease = onLeak == null ? loan : new WatchedLease<>(loan, title, onLeak, background);
      lent = true;
      return lease;
    } finally {
      if (!lent) {
        inventory.letGo(cell);
      }
    }
  }

  /** Returns a held cell whose resource is fit to be lent, or null if the time runs out. */
  private @Nullable Cell<T> borrow(long timeout) throws InterruptedException {
    boolean permit = tryPermit();
    Cell<T> cell = null;
    try {
      if (permit && plainBorrow) {
        cell = inventory.shelf.takeHottest();
        if (cell != null && !cell.spoiled && !closing) {
          return cell;
        }
      }
    } catch (StackOverflowError overflow) {
      giveBack(permit && cell == null, cell);
      throw overflow;
    }
    return search(timeout, permit && cell == null, cell);
  }

  private void giveBack(boolean permit, @Nullable Cell<T> held) {
    if (permit) {
      permits.release();
    } else if (held != null) {
      inventory.letGo(held);
    }
  }

  /**
   * Goes on with a borrow. The caller may have a permit or a cell already, and whatever it has at
   * any moment is given back however the call ends. Each turn of the loop redeems one permit. The
   * deadline is checked after every call of user code that does not end the search, so the search
   * overruns it by one such call at most.
   */
  private @Nullable Cell<T> search(long timeout, boolean permit, @Nullable Cell<T> held)
      throws InterruptedException {
    try {
      long start = plainBorrow ? UNREAD : startTime(timeout);
      long turnStart = start;
      boolean mayLoseTurn = timeout > 0 && timeout != NEVER;
      while (true) {
        if (!permit && held == null) {
          start = start == UNREAD ? startTime(timeout) : start;
          permit = awaitPermit(timeout, start);
          if (!permit) {
            return null;
          }
        }
        held = held != null ? held : inventory.redeem();
        if (held == null) {
          Refill.Failure failure = refill.takeFailure();
          permit = failure == null;
          if (failure != null && refill.concerns(failure, start)) {
            throw lifecycle.creationFailure(failure.cause());
          } else if (permit && permits.availablePermits() < 0) {
            permit = false;
            permits.release();
          }
          continue;
        }
        permit = false;
        boolean validated = prepare(held, turnStart);
        if (!held.spoiled) {
          Cell<T> fit = held;
          held = null;
          return fit;
        }
        start = start == UNREAD ? startTime(timeout) : start;
        StackProbe.requireAmple();
        Cell<T> spoiled = held;
        // The room comes free only afterwards. A borrower that needs it rejoins the line, but once.
        boolean needsRoom = settings.creators() == 0 && permits.availablePermits() <= 0;
        if (settings.needsUpkeep() && (!needsRoom || mayLoseTurn)) {
          mayLoseTurn &= !needsRoom;
          destroyers.add(spoiled);
          held = null;
          destroyers.startThreads();
        } else if (validated && isOverdue(timeout, start)) {
          held = null;
          inventory.shelve(spoiled); // The destroyer would be a second call past the deadline.
          return null;
        } else {
          held = null;
          permit = inventory.destroyInTurn(spoiled);
        }
        throwIfInterrupted();
        if (isOverdue(timeout, start)) {
          return null;
        }
        turnStart = startTime(timeout);
      }
    } finally {
      giveBack(permit, held);
    }
  }

  /**
   * Fills an empty cell, or marks a resource as spoiled if it may not be lent. Returns whether the
   * validator ran.
   */
  private boolean prepare(Cell<T> cell, long turnStart) throws InterruptedException {
    T resource = cell.resource;
    boolean validated = false;
    if (resource == null) {
      requireOpen();
      inventory.fill(cell, lifecycle.createForCaller());
      refill.noteSuccess();
      refill.wakeIfShort();
    } else if (!plainBorrow) {
      // This comes before the validator, which may hang while others wait for a creation.
      refill.wakeIfShort();
      spoilIfTooOld(cell);
      validated = !cell.spoiled && needsValidation(cell, turnStart);
      if (validated) {
        validate(cell, resource);
        spoilIfTooOld(cell);
      }
      cell.fresh = false;
    }
    // User code may have run for long, and a cell may have been returned after the pool closed.
    requireOpen();
    return validated;
  }

  /** A resource that was made while its borrower waited for it is as good as the borrower's own. */
  private boolean needsValidation(Cell<T> cell, long turnStart) {
    if (settings.validator() == null || (cell.fresh && cell.idleSince > turnStart)) {
      return false;
    }
    long trusted = settings.validateAfter();
    return trusted == 0 || background.now() - cell.idleSince >= trusted;
  }

  private void validate(Cell<T> cell, T resource) throws InterruptedException {
    boolean valid = false;
    try {
      valid = lifecycle.isValid(resource);
    } finally {
      if (!valid) {
        cell.spoiled = true;
        inventory.rejected.incrementAndGet();
      }
    }
    if (!valid) {
      // An interrupted thread would fail the check of every other resource too.
      throwIfInterrupted();
    }
  }

  private void spoilIfTooOld(Cell<T> cell) {
    if (!cell.spoiled && cell.endOfLife != NEVER && background.now() >= cell.endOfLife) {
      cell.spoiled = true;
      inventory.expired.incrementAndGet();
    }
  }

  private long startTime(long timeout) {
    boolean timed = timeout != NEVER && timeout != NO_WAIT;
    return timed || settings.needsUpkeep() ? background.now() : 0;
  }

  private boolean isOverdue(long timeout, long start) {
    return timeout != NEVER
        && timeout != NO_WAIT
        && background.now() - start >= (timeout == 0 ? ZERO_TIMEOUT_ALLOWANCE_NANOS : timeout);
  }

  private boolean tryPermit() {
    try {
      return permits.tryAcquire();
    } catch (IllegalStateException semaphoreClosed) {
      throw closed();
    }
  }

  private boolean awaitPermit(long timeout, long start) throws InterruptedException {
    if (settings.creators() == 0) {
      return waitInLine(timeout, start);
    }
    StackProbe.requireAmple();
    if (tryPermit()) {
      return true;
    }
    boolean timed = timeout != NEVER;
    boolean served = false;
    refill.beginWait(timed);
    try {
      refill.wakeIfShort();
      served = waitInLine(timeout, start);
    } finally {
      refill.endWait(timed, served);
    }
    if (!served && timeout > 0) {
      refill.markOverdue();
    }
    Refill.Failure failure = served ? null : refill.lastFailure();
    if (failure != null && failure.time() > start) {
      throw lifecycle.creationFailure(failure.cause());
    }
    return served;
  }

  private boolean waitInLine(long timeout, long start) throws InterruptedException {
    try {
      if (timeout == NEVER) {
        permits.acquire();
        return true;
      }
      if (timeout <= 0) {
        return permits.tryAcquire();
      }
      // Never zero, so that the semaphore counts the timeout even if this thread was delayed.
      return permits.tryAcquire(Math.max(1, timeout - (background.now() - start)), NANOSECONDS);
    } catch (IllegalStateException semaphoreClosed) {
      throw closed();
    }
  }

  /** Ends a lease, if the ticket is still good, and offers its resource to the next borrower. */
  void takeBack(Cell<T> cell, int ticket) {
    if (plainReturn) {
      if (cell.offerFrom(ticket)) {
        inventory.announce(cell);
      }
    } else if (cell.takeFrom(ticket)) {
      resetAndLetGo(cell);
    }
  }

  private void resetAndLetGo(Cell<T> cell) {
    boolean reset = false;
    long due = NEVER;
    try {
      reset = lifecycle.reset(requireNonNull(cell.resource));
      if (reset && timesReturns()) {
        cell.idleSince = background.now();
        due = expiry.dueTime(cell);
      }
    } finally {
      if (!reset) {
        cell.spoiled = true;
        inventory.resetFailures.incrementAndGet();
      }
      inventory.letGo(cell);
    }
    // Only now is the cell idle, so that the round which this asks for cannot miss it.
    background.wakeAt(due);
  }

  private boolean timesReturns() {
    return settings.expires() || settings.validateAfter() > 0;
  }

  /** Ends a lease, if the ticket is still good, and destroys its resource. */
  void writeOff(Cell<T> cell, int ticket) {
    if (cell.takeFrom(ticket)) {
      cell.spoiled = true;
      inventory.letGo(cell);
    }
  }

  public int maxSize() {
    return maxSize;
  }

  public void setMaxSize(int newSize) {
    Arguments.atLeast(1, newSize, "maxSize");
    StackProbe.requireAmple();
    sizeLock.lock();
    try {
      requireOpen();
      inventory.changeLimit(newSize - maxSize);
      maxSize = newSize;
    } finally {
      sizeLock.unlock();
    }
    inventory.trim();
  }

  public void close() {
    StackProbe.requireAmple();
    sizeLock.lock();
    try {
      if (!isClosed()) {
        closing = true;
        permits.close();
        inventory.changeLimit(-maxSize);
      }
    } finally {
      sizeLock.unlock();
    }
    background.stop();
    refill.close();
    destroyers.close();
    inventory.trim();
  }

  public boolean isClosed() {
    return permits.isClosed();
  }

  public PoolStats stats() {
    return inventory.stats(maxSize);
  }

  public long expiredCount() {
    return inventory.expired.get();
  }

  public long resetFailureCount() {
    return inventory.resetFailures.get();
  }

  public int creatingCount() {
    return inventory.creating.get();
  }

  private static void throwIfInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  private void requireOpen() {
    if (isClosed()) {
      throw closed();
    }
  }

  private IllegalStateException closed() {
    return new IllegalStateException("T" + title.substring(1) + " is closed");
  }

  private TimeoutException timedOut(Duration timeout) {
    requireOpen();
    String source = settings.name() == null ? "" : " from " + title;
    TimeoutException timedOut =
        new TimeoutException("Nothing to lend" + source + " within " + timeout + ": " + counts());
    Refill.Failure failure = refill.lastFailure();
    if (failure != null) {
      timedOut.initCause(failure.cause());
    }
    return timedOut;
  }

  /** Returns a pool's {@code toString}, in which the details come before the counts. */
  public String describe(String type, String details) {
    return type
        + (settings.name() == null ? "" : " " + settings.name())
        + "["
        + details
        + counts()
        + "]";
  }

  private String counts() {
    PoolStats stats = stats();
    int creating = creatingCount();
    return (isClosed() ? "closed, " : "")
        + ("size " + stats.maxSize())
        + (", lent " + stats.lent())
        + (", idle " + stats.idle())
        + (creating == 0 ? "" : ", creating " + creating)
        + (", waiting " + stats.borrowers().waiting());
  }
}
