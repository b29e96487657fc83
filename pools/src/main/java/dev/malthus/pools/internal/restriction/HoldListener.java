package dev.malthus.pools.internal.restriction;

/** Whoever moves a limit, and so has to hear when it holds a task back. */
public interface HoldListener {
  /** If this is true, {@link #taskHeldBack} would do nothing. Otherwise it may need much stack. */
  boolean knowsOfHeldBackTasks();

  void taskHeldBack();
}
