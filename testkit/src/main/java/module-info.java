/** Fairness metrics, an admission recorder and contract suites for blocking primitives. */
module dev.malthus.testkit {
  requires static org.jspecify;
  requires transitive org.junit.jupiter.api;

  exports dev.malthus.testkit;

  // JUnit calls the contract suites' test methods, which are not public, by reflection.
  opens dev.malthus.testkit to
      org.junit.platform.commons;
}
