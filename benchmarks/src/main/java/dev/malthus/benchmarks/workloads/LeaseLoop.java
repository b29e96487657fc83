package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.Lender;
import dev.malthus.benchmarks.harness.Probe;
import dev.malthus.benchmarks.harness.Workload;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Each actor borrows from a pool, uses what it got, returns it, and works on its own. */
public final class LeaseLoop<T> implements Workload {
  /** The size of the paper's buffers. */
  public static final int BUFFER_BYTES = 1 << 20;

  private static final int BUFFER_INTS = BUFFER_BYTES / Integer.BYTES;

  private record Borrower<T>(Consumer<T> inside, Runnable outside) {}

  private final Lender<T> lender;
  private final Supplier<Borrower<T>> borrowers;

  private LeaseLoop(Lender<T> lender, Supplier<Borrower<T>> borrowers) {
    this.lender = lender;
    this.borrowers = borrowers;
  }

  /** Returns heap buffers, for the pools that do not make their own. */
  public static List<ByteBuffer> allocate(int count, int bytes) {
    return Stream.generate(() -> ByteBuffer.allocate(bytes)).limit(count).toList();
  }

  /** Returns a loop that only holds the resource. */
  public static <T> Workload holding(Lender<T> lender, Hold hold) {
    return new LeaseLoop<>(
        lender,
        () -> {
          int[] own = new int[Work.SCRATCH_INTS];
          return new Borrower<T>(resource -> hold.inside(own), () -> hold.outside(own));
        });
  }

  /**
   * Returns the paper's buffer pool benchmark: exchange 500 random locations of a borrowed buffer
   * with a private one, return it, and update 5,000 random locations of the private one.
   */
  public static Workload exchanging(Lender<ByteBuffer> lender) {
    return new LeaseLoop<>(
        lender,
        () -> {
          int[] own = new int[BUFFER_INTS];
          return new Borrower<ByteBuffer>(
              buffer -> exchange(buffer, own), () -> Work.writeRandomly(own, 5000));
        });
  }

  private static void exchange(ByteBuffer buffer, int[] own) {
    int random = Work.seed();
    // Location zero holds the borrower's stamp, which a second borrower would overwrite.
    int stamp = random;
    buffer.putInt(0, stamp);
    for (int exchange = 0; exchange < 500; exchange++) {
      random = Work.next(random);
      int index = 1 + Work.below(BUFFER_INTS - 1, random);
      int theirs = buffer.getInt(index * Integer.BYTES);
      buffer.putInt(index * Integer.BYTES, own[index]);
      own[index] = theirs;
    }
    Workload.expect("stamp of the buffer's borrower", stamp, buffer.getInt(0));
  }

  @Override
  public Actor newActor() {
    Borrower<T> borrower = borrowers.get();
    // Both uses are made ahead, so that all the allocation measured is the pool's.
    return new Actor() {
      private Probe lastProbe = Probe.OFF;
      private final Lender.Use<T> plain = borrower.inside()::accept;
      private final Lender.Use<T> probed =
          resource -> {
            lastProbe.admit();
            borrower.inside().accept(resource);
          };

      @Override
      public void step(Probe probe) throws Exception {
        if (probe.isOn()) {
          lastProbe = probe;
          probe.arrive();
        }
        lender.lend(probe.isOn() ? probed : plain);
        borrower.outside().run();
      }
    };
  }

  @Override
  public void finish(Totals totals) throws InterruptedException {
    Workload.expect("resources lent at the end", 0, lender.lent());
    lender.close();
  }
}
