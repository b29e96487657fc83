package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Constructor;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A loader of nested jars takes a lock, and so may park and use up a wake-up that was meant for us.
 * Each round loads the library afresh, and releases while the waiter is inside the loader for the
 * first time, then for the second time, and so on.
 */
@Tag("slow")
@ParameterizedClass
@EnumSource(Place.class)
class ParkingLoaderTest {
  /** The release may need a class that the waiter is initializing, and then has to come later. */
  private static final long LONGEST_STAY_NANOS = 200_000_000;

  private static final Map<String, byte[]> CLASS_FILES = new ConcurrentHashMap<>();

  @Parameter Place place;

  @ParameterizedTest
  @CsvSource({"false, false", "true, false", "false, true"})
  void aWakeUpThatTheLoaderUsesUpIsNotLost(boolean timed, boolean fifo) throws Exception {
    int load = 0;
    while (releaseDuring(++load, timed, fifo)) {
      assertTrue(load < 1_000, "the waiter never stops loading classes");
    }
    assertTrue(load > 1, "the waiter never entered the loader, so nothing was tested");
  }

  /** Returns false if the waiter fell asleep before it had loaded that many classes. */
  private boolean releaseDuring(int load, boolean timed, boolean fifo) throws Exception {
    ParkingLoader loader = new ParkingLoader(load);
    Constructor<?> constructor =
        loader.loadClass(Held.class.getName()).getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    Object held = constructor.newInstance(place.name(), timed, fifo);
    Actor<?> waiter =
        Actor.run(
            "waiter, released during load " + load,
            () -> {
              loader.waiter = Thread.currentThread();
              ((Callable<?>) held).call();
            });
    Await.until(
        "the waiter stops in the loader or sleeps",
        () -> loader.reached.get() || LockSupport.getBlocker(waiter.thread()) != null);
    boolean reached = loader.reached.get();
    ((AutoCloseable) held).close();
    loader.released = true;
    waiter.join();
    return reached;
  }

  /** An occupied passage, behind interfaces that both loaders share: call waits, close releases. */
  static final class Held implements Callable<Boolean>, AutoCloseable {
    private final Passage passage;
    private final AutoCloseable pass;
    private final boolean timed;

    Held(String place, boolean timed, boolean fifo) throws InterruptedException {
      this.passage =
          Place.valueOf(place).open(fifo ? AdmissionPolicy.fifo() : AdmissionPolicy.mostlyLifo());
      this.pass = passage.enter();
      this.timed = timed;
    }

    @Override
    public Boolean call() throws Exception {
      return passage.visit(timed);
    }

    @Override
    public void close() throws Exception {
      pass.close();
    }
  }

  /** Defines its own copy of the library, which then asks it even for the JDK's classes. */
  private static final class ParkingLoader extends ClassLoader {
    static {
      registerAsParallelCapable();
    }

    final AtomicBoolean reached = new AtomicBoolean();
    volatile Thread waiter;
    volatile boolean released;
    private int loadsToGo;

    ParkingLoader(int load) {
      super(ParkingLoaderTest.class.getClassLoader());
      loadsToGo = load;
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
      if (Thread.currentThread().equals(waiter)) {
        if (--loadsToGo == 0) {
          reached.set(true);
          long start = System.nanoTime();
          Await.until(
              "the release", () -> released || System.nanoTime() - start > LONGEST_STAY_NANOS);
        }
        LockSupport.parkNanos(1);
      }
      if (!name.startsWith("dev.malthus.")) {
        return super.loadClass(name, resolve);
      }
      synchronized (getClassLoadingLock(name)) {
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) {
          return loaded;
        }
        byte[] file = CLASS_FILES.computeIfAbsent(name, this::read);
        return defineClass(name, file, 0, file.length);
      }
    }

    private byte[] read(String name) {
      try (InputStream file = getResourceAsStream(name.replace('.', '/') + ".class")) {
        return file.readAllBytes();
      } catch (IOException e) {
        throw new AssertionError("cannot read " + name, e);
      }
    }
  }
}
