package dev.malthus.pools.internal.executor;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.pools.ChildJvm;
import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import dev.malthus.primitives.AdmissionPolicy;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A submitter may run out of stack as it moves a job that was held back. */
class BacklogOverflowTest {
  @Test
  void anOverflowLosesNeitherTheJobNorItsPermit(@TempDir Path folder) throws Exception {
    // While it is not compiled yet, a removal needs more stack than the look that comes before it.
    List<String> options =
        List.of(
            "-Xcomp",
            "-XX:TieredStopAtLevel=1",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=exclude,*::poll",
            "-XX:CompileCommand=exclude,*::tryAcquire");
    assertEquals(List.of("1 ready, 1 taken"), ChildJvm.run(folder, options, Diver.class));
  }

  static final class Diver implements HoldListener {
    public static void main(String[] arguments) {
      ConcurrencyLimit permits = new ConcurrencyLimit();
      AdmissionPolicy lifo = AdmissionPolicy.lifo();
      Capacity capacity = new Capacity(() -> 64, Integer.MAX_VALUE, lifo);
      Backlog backlog =
          new AdaptiveBacklog(capacity, lifo, permits, new Costs(), new Diver(), () -> {});
      backlog.holdBack(new Job(() -> {}, null)); // This loads every class.
      backlog.release(backlog.ready.remove());

      permits.setLimit(0);
      backlog.holdBack(new Job(() -> {}, null));
      permits.setLimit(1);
      admitOnTheWayBack(backlog);
      System.out.println(backlog.ready.size() + " ready, " + permits.taken() + " taken");
    }

    @SuppressWarnings("InfiniteRecursion")
    private static void admitOnTheWayBack(Backlog backlog) {
      try {
        admitOnTheWayBack(backlog);
      } catch (StackOverflowError bottom) {
        backlog.admit();
      }
    }

    @Override
    public boolean knowsOfHeldBackTasks() {
      return true;
    }

    @Override
    public void taskHeldBack() {}
  }
}
