package dev.malthus.pools.jmx;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.Lease;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.File;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Proxy;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.InvalidAttributeValueException;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.ReflectionException;
import javax.management.RuntimeMBeanException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JmxTest {
  private static final MBeanServer SERVER = ManagementFactory.getPlatformMBeanServer();

  private final CrThreadPoolExecutor executor =
      CrThreadPoolExecutor.builder().coreThreads(2).maxThreads(2).queueCapacity(3).build();
  private final CrBufferPool buffers = CrBufferPool.heap(1, 8);

  @AfterEach
  void cleanUp() throws Exception {
    executor.shutdownNow();
    buffers.close();
    for (ObjectName name : SERVER.queryNames(new ObjectName("dev.malthus:*"), null)) {
      SERVER.unregisterMBean(name);
    }
  }

  @Test
  void anAdaptivePoolShowsItsLimitUntilTheRegistrationIsClosed() throws Exception {
    CrThreadPoolExecutor executor = CrExecutors.newAdaptiveThreadPool(200);
    // begin jmx
    CrJmx.Registration registration = CrJmx.register(executor, "orders");
    // end jmx
    ObjectName name = new ObjectName("dev.malthus:type=Executor,name=orders");
    assertAttributes(
        name, Map.of("Adaptive", true, "Limit", executor.getConcurrencyLimit(), "HeldBack", 0));
    SERVER.setAttribute(name, new Attribute("MaxThreads", 1));
    assertAttributes(name, Map.of("MaxThreads", 1, "Limit", 1));

    registration.close();
    assertFalse(SERVER.isRegistered(name));
    assertFalse(executor.isShutdown());
    executor.shutdown();
  }

  @Test
  void anExecutorShowsItsStatsAndGrowsWhenItsMaximumIsWritten() throws Exception {
    ObjectName name = nameOf(CrJmx.register(executor, "jobs"));
    Semaphore finish = new Semaphore(0);
    for (int task = 0; task < 5; task++) {
      executor.execute(finish::acquireUninterruptibly);
    }
    assertThrows(RejectedExecutionException.class, () -> executor.execute(() -> {}));
    Await.until("two tasks run", () -> finish.getQueueLength() == 2);
    assertAttributes(name, Map.of("Threads", 2, "Active", 2, "Queued", 3, "Rejected", 1L));
    assertAttributes(name, Map.of("Adaptive", false, "Limit", 2, "Completed", 0L));

    SERVER.setAttribute(name, new Attribute("MaxThreads", 5));
    SERVER.setAttribute(name, new Attribute("CoreThreads", 4));
    Await.until("all five run", () -> finish.getQueueLength() == 5);
    assertAttributes(name, Map.of("MaxThreads", 5, "CoreThreads", 4, "Queued", 0));

    finish.release(5);
    executor.shutdown();
    assertTrue(executor.awaitTermination(Await.DEADLINE.toSeconds(), TimeUnit.SECONDS));
    assertAttributes(name, Map.of("Completed", 5L, "Threads", 0));
  }

  @Test
  void aPoolShowsItsStatsAndServesAWaiterWhenItsSizeIsWritten() throws Exception {
    try (CrResourcePool<Object> pool = CrResourcePool.builder(Object::new).maxSize(1).build()) {
      ObjectName name = nameOf(CrJmx.register(pool, "things"));
      assertEquals("ResourcePool", name.getKeyProperty("type"));
      Lease<Object> first = pool.acquire();
      assertThrows(TimeoutException.class, () -> pool.acquire(Duration.ofMillis(5)));
      Actor<Lease<Object>> borrower = Actor.call("borrower", pool::acquire);
      Await.until("the borrower waits", () -> pool.stats().borrowers().waiting() == 1);
      assertAttributes(name, Map.of("Lent", 1, "BorrowersWaiting", 1));
      assertAttributes(name, Map.of("BorrowersTimeouts", pool.stats().borrowers().timeouts()));

      SERVER.setAttribute(name, new Attribute("MaxSize", 3));
      borrower.join().close();
      first.discard();
      assertAttributes(
          name, Map.of("MaxSize", 3, "Lent", 0, "Idle", 1, "Created", 2L, "Destroyed", 1L));
      long longest = pool.stats().borrowers().longestWait().toMillis();
      assertAttributes(name, Map.of("BorrowersLongestWaitMillis", longest));
    }
  }

  @Test
  void aPoolShowsWhyItLostResources() throws Exception {
    try (CrResourcePool<Object> pool =
        CrResourcePool.builder(Object::new)
            .onReturn(
                resource -> {
                  throw new IOException("cannot be reset");
                })
            .build()) {
      pool.acquire().close();
      assertAttributes(
          nameOf(CrJmx.register(pool, "things")),
          Map.of("ResetFailures", 1L, "Expired", 0L, "Creating", 0));
    }
    try (CrBufferPool pool = CrBufferPool.builder(1, 8).idleTimeout(Duration.ofMillis(1)).build()) {
      pool.acquire().close();
      Await.until("the buffer expires", () -> pool.expiredCount() == 1);
      assertAttributes(nameOf(CrJmx.register(pool, "pages")), Map.of("Expired", 1L));
    }
  }

  @Test
  void everyAttributeHasTheTypeThatItDeclaresAndOnlySizesAreWritable() throws Exception {
    Map<String, Class<?>> boxes =
        Map.of("int", Integer.class, "long", Long.class, "boolean", Boolean.class);
    List<String> writable = new ArrayList<>();
    for (var registration : List.of(CrJmx.register(executor, "a"), CrJmx.register(buffers, "a"))) {
      ObjectName name = nameOf(registration);
      for (MBeanAttributeInfo info : SERVER.getMBeanInfo(name).getAttributes()) {
        assertEquals(
            boxes.get(info.getType()), SERVER.getAttribute(name, info.getName()).getClass());
        if (info.isWritable()) {
          writable.add(info.getName());
        }
      }
    }
    assertEquals(List.of("CoreThreads", "MaxThreads", "MaxSize"), writable);
  }

  @Test
  void aBadSizeIsExplainedAndChangesNothing() throws Exception {
    ObjectName name = nameOf(CrJmx.register(executor, "jobs"));
    assertRefused(name, "MaxThreads", 1, "MaxThreads (1) must not be less than CoreThreads (2)");
    assertRefused(name, "CoreThreads", 3, "CoreThreads (3) must not exceed MaxThreads (2)");
    assertRefused(name, "CoreThreads", -1, "-1");
    assertRefused(name, "MaxThreads", "many", "must be an Integer, but is many");
    assertRefused(name, "MaxThreads", null, "must be an Integer, but is null");
    assertAttributes(name, Map.of("CoreThreads", 2, "MaxThreads", 2));

    assertRefused(nameOf(CrJmx.register(buffers, "pages")), "MaxSize", -1, "-1");
    assertEquals(1, buffers.maxSize());
  }

  @Test
  void whatDoesNotExistIsReportedAsJmxRequires() throws Exception {
    ObjectName name = nameOf(CrJmx.register(buffers, "pages"));
    Attribute readOnly = new Attribute("Lent", 1);
    Attribute size = new Attribute("MaxSize", 4);
    assertThrows(AttributeNotFoundException.class, () -> SERVER.getAttribute(name, "Colour"));
    assertThrows(AttributeNotFoundException.class, () -> SERVER.setAttribute(name, readOnly));
    assertThrows(ReflectionException.class, () -> SERVER.invoke(name, "close", null, null));
    assertEquals(
        List.of(size),
        SERVER.setAttributes(name, new AttributeList(List.of(readOnly, size))).asList());
    assertEquals(
        List.of(size), SERVER.getAttributes(name, new String[] {"Colour", "MaxSize"}).asList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"a,b=c", "host:80", "*", "?", "\"", "two\nlines"})
  void aNameWithSpecialCharactersIsQuoted(String odd) throws Exception {
    ObjectName name = nameOf(CrJmx.register(buffers, odd));
    assertEquals(odd, ObjectName.unquote(name.getKeyProperty("name")));
    assertTrue(SERVER.isRegistered(name));
  }

  @Test
  void aBlankOrTakenNameIsRefused() throws Exception {
    assertThrows(IllegalArgumentException.class, () -> CrJmx.register(buffers, " "));
    assertThrows(NullPointerException.class, () -> CrJmx.register(buffers, null));
    assertThrows(NullPointerException.class, () -> CrJmx.register((CrBufferPool) null, "pages"));
    ObjectName name = nameOf(CrJmx.register(buffers, "pages"));
    Exception taken =
        assertThrows(IllegalArgumentException.class, () -> CrJmx.register(buffers, "pages"));
    assertTrue(taken.getMessage().contains("\"pages\" is taken"), taken::getMessage);
    assertTrue(SERVER.isRegistered(name));
  }

  @Test
  void aRegistrationThatHasEndedLeavesItsSuccessorAlone() throws Exception {
    CrJmx.Registration closed = CrJmx.register(buffers, "pages");
    closed.close();
    CrJmx.Registration removedByAClient = CrJmx.register(buffers, "pages");
    SERVER.unregisterMBean(nameOf(removedByAClient));
    CrJmx.Registration successor = CrJmx.register(buffers, "pages");

    closed.close();
    removedByAClient.close();
    assertTrue(SERVER.isRegistered(nameOf(successor)));
  }

  @Test
  void aForgottenRegistrationHoldsNeitherTheApplicationsLoaderNorTheName() throws Exception {
    awaitCollection(registerAPoolOfAnotherLoader("reused"));
    try (CrResourcePool<Object> pool = CrResourcePool.builder(Object::new).maxSize(7).build()) {
      assertAttributes(nameOf(CrJmx.register(pool, "reused")), Map.of("MaxSize", 7));
    }

    awaitCollection(registerAPoolOfAnotherLoader("read"));
    ObjectName name = new ObjectName("dev.malthus:type=ResourcePool,name=read");
    assertThrows(RuntimeMBeanException.class, () -> SERVER.getAttribute(name, "MaxSize"));
    assertFalse(SERVER.isRegistered(name));
  }

  /** The loader defines the pool's factory, and is the context loader during the registration. */
  private static Reference<ClassLoader> registerAPoolOfAnotherLoader(String name) {
    ClassLoader loader = new ClassLoader() {};
    Callable<?> factory =
        (Callable<?>)
            Proxy.newProxyInstance(
                loader, new Class<?>[] {Callable.class}, (proxy, method, none) -> "resource");
    Actor.run(
            "application",
            () -> {
              Thread.currentThread().setContextClassLoader(loader);
              CrJmx.register(CrResourcePool.builder(factory).build(), name);
            })
        .join();
    return new WeakReference<>(loader);
  }

  @Test
  void aClosedRegistrationLetsTheLibraryItselfBeUnloaded() throws Exception {
    awaitCollection(registerAndCloseInACopyOfTheLibrary());
  }

  private static Reference<ClassLoader> registerAndCloseInACopyOfTheLibrary() throws Exception {
    List<URL> classPath = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      classPath.add(Path.of(entry).toUri().toURL());
    }
    try (var copy =
        new URLClassLoader(classPath.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      Class<?> type = copy.loadClass(CrThreadPoolExecutor.class.getName());
      Object pool = type.getConstructor(int.class).newInstance(3);
      Object registration =
          copy.loadClass(CrJmx.class.getName())
              .getMethod("register", type, String.class)
              .invoke(null, pool, "copy");
      assertAttributes(new ObjectName("dev.malthus:type=Executor,name=copy"), Map.of("Limit", 3));
      ((AutoCloseable) registration).close();
      ((ExecutorService) pool).shutdown();
      return new WeakReference<>(copy);
    }
  }

  private static void awaitCollection(Reference<?> reference) {
    Await.until(
        "the class loader is collected",
        () -> {
          System.gc();
          return reference.refersTo(null);
        });
  }

  private static ObjectName nameOf(CrJmx.Registration registration) throws JMException {
    return new ObjectName(registration.objectName());
  }

  private static void assertAttributes(ObjectName name, Map<String, ?> expected)
      throws JMException {
    for (Map.Entry<String, ?> entry : expected.entrySet()) {
      assertEquals(entry.getValue(), SERVER.getAttribute(name, entry.getKey()), entry.getKey());
    }
  }

  private static void assertRefused(ObjectName name, String size, Object value, String reason) {
    Attribute attribute = new Attribute(size, value);
    Exception refusal =
        assertThrows(
            InvalidAttributeValueException.class, () -> SERVER.setAttribute(name, attribute));
    assertTrue(refusal.getMessage().contains(reason), refusal::getMessage);
  }
}
