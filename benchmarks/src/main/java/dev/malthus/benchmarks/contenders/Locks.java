package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.APPEND;
import static dev.malthus.benchmarks.contenders.Names.CLASSIC_MCS;
import static dev.malthus.benchmarks.contenders.Names.EXACT_MCSCR;
import static dev.malthus.benchmarks.contenders.Names.FAIR_LOCK;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.McscrLock;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** A side's lock, and the source of its conditions. */
public record Locks(Lock lock, Supplier<Condition> conditions) {
  /** Returns a side's lock. */
  public static Locks named(String side) {
    // As in the paper, only one of the mutex and its conditions restricts, and the other is FIFO.
    if (side.startsWith(APPEND)) {
      return restricting(AdmissionPolicy.fifo(), appending(side));
    }
    return switch (side) {
      case OURS -> of(new McscrLock());
      case LOCK -> of(new ReentrantLock());
      case FAIR_LOCK -> of(new ReentrantLock(true));
      case CLASSIC_MCS -> of(new McscrLock(AdmissionPolicy.fifo()));
      case EXACT_MCSCR -> restricting(asInThePaper(), AdmissionPolicy.fifo());
      default -> throw Names.unknown(side);
    };
  }

  /** Returns the paper's policy, with the probability that a side's name ends in. */
  static AdmissionPolicy appending(String side) {
    String[] fraction = (side.substring(APPEND.length()) + "/1").split("/", -1);
    return asInThePaper()
        .withAppendProbability(Double.parseDouble(fraction[0]) / Double.parseDouble(fraction[1]));
  }

  private static AdmissionPolicy asInThePaper() {
    return AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false);
  }

  private static Locks of(Lock lock) {
    return new Locks(lock, lock::newCondition);
  }

  private static Locks restricting(AdmissionPolicy ofLock, AdmissionPolicy ofConditions) {
    McscrLock lock = new McscrLock(ofLock);
    return new Locks(lock, () -> lock.newCondition(ofConditions));
  }
}
