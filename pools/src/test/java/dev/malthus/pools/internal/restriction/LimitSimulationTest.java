package dev.malthus.pools.internal.restriction;

import static dev.malthus.pools.internal.restriction.SimulatedPool.FOREVER;
import static dev.malthus.pools.internal.restriction.SimulatedPool.tasks;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.restriction.SimulatedPool.Period;
import dev.malthus.pools.internal.restriction.SimulatedPool.Task;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rules in a closed loop, on machines that the tests do not have. */
class LimitSimulationTest {
  private static final int THREADS_PER_PROCESSOR = 50;

  private static SimulatedPool pool(int processors) {
    return new SimulatedPool(processors, THREADS_PER_PROCESSOR * processors);
  }

  private static Period settled(SimulatedPool pool, Function<Random, Task> source) {
    pool.run(1_000, source);
    return pool.run(1_000, source);
  }

  /**
   * The simulated machine loses nothing by running too many, so a plain pool's rate is the best.
   */
  private static Period assertKeepsUp(
      int processors, Consumer<SimulatedPool> machine, Function<Random, Task> source) {
    SimulatedPool plain = pool(processors);
    SimulatedPool adaptive = pool(processors);
    plain.adaptive = false;
    machine.accept(plain);
    machine.accept(adaptive);
    Period best = settled(plain, source);
    Period ours = settled(adaptive, source);
    assertTrue(ours.rate() >= 0.85 * best.rate(), ours + " against " + best);
    return ours;
  }

  @ParameterizedTest
  @CsvSource({
    "64, 0, 10",
    "64, 30, 5",
    "64, 20, 2",
    "64, 100, 1",
    "64, 2, 2",
    "8, 30, 5",
    "2, 0, 10",
    "2, 30, 5",
    "2, 20, 2",
    "2, 100, 1",
    "1, 30, 5"
  })
  void theProcessorsStayBusyWithFewRunnableTasks(int processors, double block, double cpu) {
    Period period = assertKeepsUp(processors, machine -> {}, tasks(block, cpu));
    // While all the tasks block, one more is let in every 4 ms, on a machine of any size.
    assertTrue(period.runnable() <= LimitRules.baseLimit(processors) + block / 4, period::toString);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void aQuotaThatFreezesTheProcessNeitherInflatesNorStarvesThePool(int processors) {
    Period period = assertKeepsUp(processors, machine -> machine.quotaShare = 0.5, tasks(0, 5));
    assertTrue(period.running() <= LimitRules.baseLimit(processors), period::toString);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void aBusyNeighbourDoesNotSqueezeOutBlockingTasks(int processors) {
    assertKeepsUp(processors, machine -> machine.neighbours = 2 * processors, tasks(50, 0.5));
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void aBusyNeighbourDoesNotInflateAPoolThatComputes(int processors) {
    SimulatedPool pool = pool(processors);
    pool.neighbours = 2 * processors;
    Period period = settled(pool, tasks(0, 5));
    assertTrue(period.running() <= LimitRules.baseLimit(processors), period::toString);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void theLimitFollowsChangesOfPhaseWithinMilliseconds(int processors) {
    SimulatedPool pool = pool(processors);
    for (int round = 0; round < 2; round++) {
      pool.run(1_000, tasks(0, 5));
      assertTrue(pool.running() <= LimitRules.baseLimit(processors), "running " + pool.running());
      pool.run(30, tasks(20, 0));
      assertTrue(pool.limit() >= THREADS_PER_PROCESSOR * processors, "limit " + pool.limit());
      pool.run(300, tasks(20, 0));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void endlessLoopsDoNotStarveShortTasks(int processors) {
    SimulatedPool pool = pool(processors);
    int loops = LimitRules.baseLimit(processors) + processors / 2;
    AtomicInteger started = new AtomicInteger();
    Function<Random, Task> source =
        random -> new Task(0, started.incrementAndGet() <= loops ? FOREVER : 1);
    pool.run(2_000, source);
    Period period = pool.run(500, source);
    assertTrue(period.running() >= loops + processors / 2.0, period::toString);
    assertTrue(period.rate() >= 100 * processors, period::toString);
  }

  @ParameterizedTest
  @CsvSource({"2, 200", "64, 200", "2, 300", "64, 300"})
  void slowTasksThatComputeAreNotTakenForAStall(int processors, int millis) {
    SimulatedPool pool = pool(processors);
    pool.run(10 * millis, tasks(0, millis));
    Period period = pool.run(10 * millis, tasks(0, millis));
    assertTrue(period.running() <= LimitRules.baseLimit(processors), period::toString);
    assertTrue(pool.mostRunning <= 8 * processors, "most " + pool.mostRunning);
  }

  @Test
  void tasksThatComputeForSecondsRunOnlyAFewForEachProcessor() {
    SimulatedPool pool = pool(2);
    pool.run(30_000, random -> new Task(0, 2_000));
    assertTrue(pool.mostRunning <= 8 * 2, "most " + pool.mostRunning);
  }

  @Test
  void theProcessorsThatCountAreThoseThatTheProcessGets() {
    SimulatedPool pool = pool(2);
    pool.reported = 64;
    Period period = settled(pool, tasks(0, 5));
    assertTrue(period.running() <= LimitRules.baseLimit(4), period::toString);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void tasksOfVeryDifferentCostsShareTheProcessors(int processors) {
    Period period =
        settled(pool(processors), random -> new Task(0, random.nextInt(100) == 0 ? 100 : 0.25));
    assertTrue(period.running() >= 10 * processors, period::toString);
  }

  @Test
  void costsThatDifferCountEvenIfNoTaskLastsLong() {
    Period period = settled(pool(64), random -> new Task(0, random.nextInt(20) == 0 ? 5 : 0.25));
    assertTrue(period.running() >= 2 * 64, period::toString);
  }

  @Test
  void shortTasksGetHalfOfTheProcessorsBesideEndlessOnes() {
    SimulatedPool pool = pool(2);
    AtomicInteger started = new AtomicInteger();
    pool.run(3_000, random -> new Task(0, started.incrementAndGet() <= 10 ? FOREVER : 1));
    Period period = pool.run(1_000, random -> new Task(0, 1));
    assertTrue(period.rate() >= 900, period::toString);
  }

  @Test
  void briefTasksBetweenReadsDoNotRunDryBetweenTwoSamples() {
    Period period = settled(pool(2), tasks(2, 0.25));
    assertTrue(period.idleShare() < 0.005, period::toString);
  }

  private static Task poller(Random unused) {
    Task task = new Task(0, 50);
    task.polls = true;
    return task;
  }

  @Test
  void pollersGetTheLastThreadsToo() {
    SimulatedPool pool = new SimulatedPool(2, 180); // Far from twice any limit that is tried.
    pool.run(4_000, LimitSimulationTest::poller);
    Period period = pool.run(4_000, LimitSimulationTest::poller);
    assertTrue(period.running() >= 160, period::toString);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 64})
  void theLimitRisesForTasksThatPollAndFallsWhenTheyCompute(int processors) {
    Function<Random, Task> pollers = LimitSimulationTest::poller;
    SimulatedPool pool = pool(processors);
    pool.run(3_000, pollers);
    Period polling = pool.run(1_000, pollers);
    assertTrue(polling.running() >= THREADS_PER_PROCESSOR * processors / 2.0, polling::toString);
    pool.run(10_000, tasks(0, 2));
    Period computing = pool.run(1_000, tasks(0, 2));
    assertTrue(computing.running() <= LimitRules.baseLimit(processors), computing::toString);
  }

  @Test
  void tasksThatSleepInsideTheJvmHoldNothingUpForLong() {
    SimulatedPool pool = pool(2);
    pool.run(
        600,
        random -> {
          Task task = new Task(0, FOREVER);
          task.asleepInJvm = true;
          return task;
        });
    assertTrue(pool.running() > 40, "running " + pool.running());
  }

  @Test
  void shortTasksBesideEndlessOnesWaitForTheStallOnlyOnce() {
    SimulatedPool pool = pool(2);
    AtomicInteger started = new AtomicInteger();
    Function<Random, Task> source =
        random -> new Task(0, started.incrementAndGet() <= LimitRules.baseLimit(2) ? FOREVER : 50);
    pool.run(500, source);
    for (int period = 0; period < 20; period++) {
      pool.run(100, source);
      assertTrue(pool.running() > LimitRules.baseLimit(2), "in period " + period);
    }
  }
}
