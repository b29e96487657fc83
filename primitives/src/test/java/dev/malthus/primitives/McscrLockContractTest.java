package dev.malthus.primitives;

import dev.malthus.testkit.LockContract;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(PolicyUnderTest.class)
class McscrLockContractTest extends LockContract {
  @Parameter PolicyUnderTest under;

  @Override
  protected Lock newLock() {
    return new McscrLock(under.policy);
  }
}
