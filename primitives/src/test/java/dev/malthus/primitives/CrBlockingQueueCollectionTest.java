package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import com.google.common.collect.testing.QueueTestSuiteBuilder;
import com.google.common.collect.testing.TestStringQueueGenerator;
import com.google.common.collect.testing.features.CollectionFeature;
import com.google.common.collect.testing.features.CollectionSize;
import dev.malthus.testkit.Await;
import java.util.Collections;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.Stream;
import junit.framework.TestCase;
import junit.framework.TestSuite;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

/** Runs guava-testlib's queue suite. */
class CrBlockingQueueCollectionTest {
  @TestFactory
  Stream<DynamicTest> aBoundedQueueIsACompleteCollection() {
    return suite("bounded", () -> new CrBlockingQueue<>(100));
  }

  @TestFactory
  Stream<DynamicTest> anUnboundedQueueIsACompleteCollection() {
    return suite("unbounded", CrBlockingQueue::new);
  }

  private static Stream<DynamicTest> suite(String name, Supplier<Queue<String>> queues) {
    TestStringQueueGenerator generator =
        new TestStringQueueGenerator() {
          @Override
          protected Queue<String> create(String[] elements) {
            Queue<String> queue = queues.get();
            Collections.addAll(queue, elements);
            return queue;
          }
        };
    return flatten(
        QueueTestSuiteBuilder.using(generator)
            .named(name)
            .withFeatures(
                CollectionFeature.GENERAL_PURPOSE,
                CollectionFeature.KNOWN_ORDER,
                CollectionFeature.ALLOWS_NULL_QUERIES,
                CollectionSize.ANY)
            .createTestSuite());
  }

  private static Stream<DynamicTest> flatten(junit.framework.Test test) {
    if (test instanceof TestSuite suite) {
      return Collections.list(suite.tests()).stream()
          .flatMap(CrBlockingQueueCollectionTest::flatten);
    }
    TestCase single = (TestCase) test;
    // The default timeout does not reach dynamic tests.
    return Stream.of(
        DynamicTest.dynamicTest(
            single.getName(), () -> assertTimeoutPreemptively(Await.DEADLINE, single::runBare)));
  }
}
