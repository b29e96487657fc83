package dev.malthus.pools;

import static java.util.regex.Pattern.DOTALL;
import static java.util.regex.Pattern.MULTILINE;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Ties the manual to the tests. A Java block in the README or under docs must be, but for
 * indentation, the lines that a test of any module has between "// begin NAME" and "// end NAME".
 * The recipes for servers count too, although only the profile "frameworks" runs them.
 */
class ManualTest {
  private static final Path PROJECT = Path.of("").toAbsolutePath().getParent();
  private static final List<String> MODULES =
      List.of("testkit", "primitives", "pools", "benchmarks");

  // In each pattern, the second group is what is wanted.
  private static final Pattern BLOCK =
      Pattern.compile("^ *(```+|~~~+) *java\\b[^\n]*\n(.*?)\n *\\1", MULTILINE | DOTALL);
  private static final Pattern REGION =
      Pattern.compile("^ *// begin (\\S+)\n(.*?)\n *// end \\1$", MULTILINE | DOTALL);

  private record Excerpt(Path file, String text) {
    boolean isAmong(List<Excerpt> others) {
      return others.stream().anyMatch(other -> other.text.equals(text));
    }

    @Override
    public String toString() {
      return PROJECT.relativize(file) + ":\n" + text;
    }
  }

  @Test
  void everyJavaBlockIsRunByATest() throws IOException {
    List<Excerpt> tested = find(REGION, tests());
    for (Excerpt block : find(BLOCK, pages())) {
      assertTrue(block.isAmong(tested), () -> "No test has, between begin and end, " + block);
    }
  }

  @Test
  void everyMarkedRegionIsQuoted() throws IOException {
    List<Excerpt> quoted = find(BLOCK, pages());
    for (Excerpt region : find(REGION, tests())) {
      assertTrue(region.isAmong(quoted), () -> "No page quotes " + region);
    }
  }

  private static List<Path> pages() throws IOException {
    List<Path> pages = new ArrayList<>(filesUnder(PROJECT.resolve("docs"), ".md"));
    pages.add(PROJECT.resolve("README.md"));
    return pages;
  }

  private static List<Path> tests() throws IOException {
    List<Path> tests = new ArrayList<>();
    for (String module : MODULES) {
      tests.addAll(filesUnder(PROJECT.resolve(module).resolve("src/test"), "Test.java"));
    }
    tests.addAll(filesUnder(PROJECT.resolve("pools/recipes"), ".java"));
    return tests;
  }

  private static List<Path> filesUnder(Path folder, String suffix) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files.filter(file -> file.toString().endsWith(suffix)).toList();
    }
  }

  private static List<Excerpt> find(Pattern pattern, List<Path> files) throws IOException {
    List<Excerpt> found = new ArrayList<>();
    for (Path file : files) {
      pattern
          .matcher(String.join("\n", Files.readAllLines(file)))
          .results()
          .forEach(match -> found.add(new Excerpt(file, match.group(2).stripIndent())));
    }
    assertFalse(found.isEmpty(), () -> "Nothing matches " + pattern);
    return found;
  }
}
