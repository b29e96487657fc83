package dev.malthus.benchmarks.jmh;

import static dev.malthus.benchmarks.contenders.Names.ARRAY_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.NO_GATE;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.STORMPOT;

import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.Lender;
import dev.malthus.benchmarks.contenders.LibraryLenders;
import dev.malthus.benchmarks.contenders.Locks;
import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.contenders.Names;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Work;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Each thread borrows one of five buffers, works, returns it, and works again. */
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class PoolBenchmark extends Caller<PoolBenchmark.Shared> {
  /**
   * The work of the paper's benchmark: exchange 500 random locations of a borrowed 1 MB buffer with
   * a private one, return it, and update 5,000 random locations of the private one.
   */
  public static final String EXCHANGE = "exchange";

  /** As in the paper's benchmark. */
  static final int SIZE = 5;

  private static final int BUFFER_INTS = (1 << 20) / Integer.BYTES;

  /** What kind of pool our side has. The last two are written by hand on any side's primitive. */
  public enum Kind {
    RESOURCES,
    BUFFERS,
    ON_SEMAPHORE,
    ON_CONDITION
  }

  /** The pool. */
  public static class Shared extends Subject {
    @Param("RESOURCES")
    public Kind kind;

    Lender<ByteBuffer> lender;

    /** Creates the pool. */
    @Setup
    @Override
    public void create() {
      int bytes = work.equals(EXCHANGE) ? BUFFER_INTS * Integer.BYTES : 64;
      Supplier<ByteBuffer> factory = () -> ByteBuffer.allocate(bytes);
      List<ByteBuffer> buffers = Stream.generate(factory).limit(SIZE).toList();
      if (kind == Kind.ON_CONDITION) {
        lender = HandWrittenLenders.onCondition(buffers, Locks.named(side));
      } else if (kind == Kind.ON_SEMAPHORE || side.equals(SEMAPHORE)) {
        lender = HandWrittenLenders.onSemaphore(buffers, Permits.named(side, SIZE));
      } else {
        lender =
            switch (side) {
              case OURS ->
                  kind == Kind.BUFFERS
                      ? MalthusLenders.buffers(SIZE, bytes)
                      : MalthusLenders.resources(buffers);
              case ARRAY_QUEUE -> HandWrittenLenders.onQueue(buffers);
              case COMMONS -> LibraryLenders.commonsPool(buffers);
              case STORMPOT -> LibraryLenders.stormpot(buffers);
              case NO_GATE -> HandWrittenLenders.unshared(factory);
              default -> throw Names.unknown(side);
            };
      }
    }

    @Override
    void finish(long steps) throws InterruptedException {
      Check.equal("resources lent at the end", 0, lender.lent());
      lender.close();
    }
  }

  private Lender.Use<ByteBuffer> use;
  private Runnable outside;

  /** Creates this thread's sections. */
  @Setup
  @Override
  public void start(Shared shared) {
    join(shared);
    Consumer<ByteBuffer> inside;
    if (shared.work.equals(EXCHANGE)) {
      int[] own = new int[BUFFER_INTS];
      inside = buffer -> exchange(buffer, own);
      outside = () -> Work.writeRandomly(own, 5000);
    } else {
      Sections own = Sections.named(shared.work).get();
      inside = buffer -> own.inside().run();
      outside = own.outside();
    }
    use =
        buffer -> {
          admit();
          inside.accept(buffer);
        };
  }

  /** Takes one turn. */
  @Benchmark
  @Override
  public void step() throws Exception {
    arrive();
    subject.lender.lend(use);
    outside.run();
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
    Check.equal("stamp of the buffer's borrower", stamp, buffer.getInt(0));
  }
}
