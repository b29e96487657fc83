package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.harness.Workload;

/** Each actor acquires a permit, holds it, and releases it. */
public final class PermitLoop implements Workload {
  private final Permits permits;
  private final Hold hold;
  private final int initialPermits;

  /** Creates the workload. */
  public PermitLoop(Permits permits, Hold hold) {
    this.permits = permits;
    this.hold = hold;
    this.initialPermits = permits.available().getAsInt();
  }

  @Override
  public Actor newActor() {
    int[] own = new int[Work.SCRATCH_INTS];
    return probe -> {
      probe.arrive();
      permits.acquire().run();
      probe.admit();
      hold.inside(own);
      permits.release().run();
      hold.outside(own);
    };
  }

  @Override
  public void finish(Totals totals) {
    Workload.expect("permits at the end", initialPermits, permits.available().getAsInt());
  }
}
