package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.internal.runtime.Release;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The two jars share an internal package, and so have to be of one release. */
class VersionsTest {
  @Test
  void theJarKnowsTheVersionOfTheBuild() {
    assertEquals(System.getProperty("malthus.version"), Release.loadedVersion());
  }

  @ParameterizedTest
  @ValueSource(classes = {MakesExecutor.class, MakesLimiter.class, MakesBufferPool.class})
  void anEarlierJarOfPrimitivesIsNamedAsTheMistake(Class<?> user) throws Exception {
    URL[] path =
        Stream.of(Release.class, CrLimiter.class, user)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    try (URLClassLoader earlier =
        new URLClassLoader(path, ClassLoader.getPlatformClassLoader()) {
          @Override
          protected Class<?> findClass(String name) throws ClassNotFoundException {
            if (name.equals(Release.class.getName())) {
              throw new ClassNotFoundException(name);
            }
            return super.findClass(name);
          }
        }) {
      String message =
          assertThrows(LinkageError.class, () -> Class.forName(user.getName(), true, earlier))
              .getMessage();
      assertTrue(message.contains("needs the same version of malthus-primitives"), message);
    }
  }

  static final class MakesExecutor {
    static final Object MADE = CrExecutors.newAdaptiveThreadPool(1);
  }

  static final class MakesLimiter {
    static final Object MADE = CrLimiter.builder().build();
  }

  static final class MakesBufferPool {
    static final Object MADE = CrBufferPool.builder(1, 1).build();
  }
}
