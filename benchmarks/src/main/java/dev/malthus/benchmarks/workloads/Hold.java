package dev.malthus.benchmarks.workloads;

/** What a thread does while it holds a permit or a resource, and after giving it back. */
public enum Hold {
  /** Nothing at all. */
  EMPTY(0, 0),
  /** 100 random writes to a 256 KB array of its own, then 200 more outside. */
  WRITES(100, 200),
  /** A sleep of 2 ms, and nothing outside. */
  SLEEP(0, 0);

  private final int writesInside;
  private final int writesOutside;

  Hold(int writesInside, int writesOutside) {
    this.writesInside = writesInside;
    this.writesOutside = writesOutside;
  }

  void inside(int[] own) {
    if (this == SLEEP) {
      Work.block();
    } else if (writesInside > 0) {
      Work.writeRandomly(own, writesInside);
    }
  }

  void outside(int[] own) {
    if (writesOutside > 0) {
      Work.writeRandomly(own, writesOutside);
    }
  }
}
