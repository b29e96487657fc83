package dev.malthus.primitives;

import dev.malthus.testkit.BlockingQueueContract;
import java.util.concurrent.BlockingQueue;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(PolicyUnderTest.class)
class CrBlockingQueueContractTest extends BlockingQueueContract {
  @Parameter PolicyUnderTest under;

  @Override
  protected <E> BlockingQueue<E> newQueue(int capacity) {
    return new CrBlockingQueue<>(capacity, under.policy);
  }
}
