package dev.malthus.benchmarks.contenders;

/** The names of the sides, as commands select them and tables show them. */
public final class Names {
  public static final String OURS = "Malthus";
  public static final String PORTABLE = "portable probe";
  public static final String NO_GATE = "no gate";

  /** A second JVM of a row's first peer, whose ratio to that peer shows the noise. */
  public static final String CONTROL = "control";

  public static final String LOCK = "ReentrantLock";
  public static final String FAIR_LOCK = "fair ReentrantLock";
  public static final String MONITOR = "synchronized";
  public static final String CLASSIC_MCS = "classic MCS";
  public static final String EXACT_MCSCR = "exact MCSCR";
  public static final String LIFO_CR = "LIFO-CR";

  /** Followed by 0, 1 or a fraction such as 1/100: the probability of joining the back. */
  public static final String APPEND = "append ";

  public static final String SEMAPHORE = "Semaphore";
  public static final String FAIR_SEMAPHORE = "fair Semaphore";

  public static final String LINKED_QUEUE = "LinkedBlockingQueue";
  public static final String ARRAY_QUEUE = "ArrayBlockingQueue";
  public static final String DISRUPTOR = "DisruptorBlockingQueue";

  public static final String GUAVA = "Guava's drain";
  public static final String COMMONS = "commons-pool2";
  public static final String STORMPOT = "Stormpot";
  public static final String BORROWERS_CREATE = "Malthus, borrowers create";
  public static final String HIKARI = "HikariCP";

  public static final String FIXED_POOL = "newFixedThreadPool";
  public static final String FORK_JOIN = "ForkJoinPool";
  public static final String JETTY = "QueuedThreadPool";
  public static final String JBOSS = "EnhancedQueueExecutor";
  public static final String MAX_CALLERS = "Malthus with maxCallers";
  public static final String TOMCAT = "stock Tomcat";
  public static final String ADAPTIVE = "adaptive pool";
  public static final String VEGAS = "Netflix Vegas";
  public static final String GRADIENT = "Netflix Gradient2";
  public static final String VIRTUAL = "virtual threads";

  private Names() {}

  /** Returns the failure to throw for a name that a benchmark does not know. */
  public static IllegalArgumentException unknown(String side) {
    return new IllegalArgumentException("this benchmark has no side '" + side + "'");
  }
}
