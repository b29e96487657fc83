package dev.malthus.pools.internal.restriction;

/**
 * The rules for calls that can be refused: those of an executor, under a {@link GrowthCap}. The
 * spread of costs is left out, because the callers name their kinds, and a cheap call that is not
 * told apart has the same chance as any other to be served promptly.
 */
final class LimiterRules implements Rules {
  /** A permit goes to a caller that is asleep, so a second holder computes while that one wakes. */
  private static final int LEAST_PER_PROCESSOR = 2;

  private final LimitRules processors = new LimitRules(LEAST_PER_PROCESSOR);
  private final GrowthCap cap = new GrowthCap();
  private boolean allowsPassing = true;

  @Override
  public int next(Sample sample) {
    // Cheap calls can overload the processors too, and then have to join the line.
    int mostPassing = LimitRules.baseLimit(sample.processors());
    allowsPassing = sample.passing() <= mostPassing;
    return cap.apply(sample, processors.next(sample.withoutSpread(mostPassing)));
  }

  @Override
  public long pauseNanos() {
    // At the cap processors idle for good, and there is no rise to hurry.
    return cap.binds() ? LimitRules.LONGEST_PAUSE_NANOS : processors.pauseNanos();
  }

  @Override
  public boolean allowsPassing() {
    return allowsPassing;
  }
}
