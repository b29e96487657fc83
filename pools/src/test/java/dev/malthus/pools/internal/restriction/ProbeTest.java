package dev.malthus.pools.internal.restriction;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProbeTest {
  @ParameterizedTest
  @CsvSource({
    "71 (worker-1) R 1 2, R",
    "71 (a) R (b) S 1 2, S",
    "71 ()))) D 1 2, D",
    "71 (cut short, ?",
    "'', ?"
  })
  void theStateFollowsTheLastBracket(String line, char state) {
    byte[] bytes = (line + ") X leftover").getBytes(US_ASCII);
    assertEquals(state, LinuxProbe.state(bytes, line.length()));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void linuxIsAskedWhereItCanBe() {
    assertInstanceOf(LinuxProbe.class, Probe.choose());
  }
}
