package dev.malthus.benchmarks.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.malthus.benchmarks.driver.Check;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Arrays;
import java.util.Random;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.zip.GZIPInputStream;

/** Jobs on generated documents, which are the same on every run. */
public final class Jobs {
  private static final ObjectMapper MAPPER = new ObjectMapper();
  private static final long PHASE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private Jobs() {}

  /** Returns a job in which Jackson reads a list of orders into a tree, and writes it again. */
  public static Job json(int kilobytes) throws IOException {
    Random random = new Random(1);
    ArrayNode orders = MAPPER.createArrayNode();
    for (int size = 0; size < kilobytes * 1024; ) {
      ObjectNode order = orders.addObject().put("id", orders.size());
      order.put("customer", words(random, 2)).put("paid", random.nextBoolean());
      order.putArray("tags").add(words(random, 1)).add(words(random, 1));
      ArrayNode lines = order.putArray("lines");
      for (int line = 0; line < 3; line++) {
        lines.addObject().put("item", words(random, 1)).put("cents", random.nextInt(10_000));
      }
      size += order.toString().length() + 1;
    }
    byte[] document = MAPPER.writeValueAsBytes(orders);
    return () -> {
      byte[] written = MAPPER.writeValueAsBytes(MAPPER.readTree(document));
      Check.equal("first wrong byte of the JSON", -1, Arrays.mismatch(document, written));
    };
  }

  /** Returns a job that compresses text, and checks every byte of the output. */
  public static Job gzip(int kilobytes) throws IOException {
    byte[] text =
        Arrays.copyOf(words(new Random(1), kilobytes * 400).getBytes(UTF_8), kilobytes * 1024);
    byte[] expected = FileRoute.compress(text);
    byte[] restored = new GZIPInputStream(new ByteArrayInputStream(expected)).readAllBytes();
    Check.equal("first wrong byte of the text", -1, Arrays.mismatch(text, restored));
    return () ->
        Check.equal(
            "first wrong byte of the archive",
            -1,
            Arrays.mismatch(expected, FileRoute.compress(text)));
  }

  /** Returns a job that is one job for two seconds, then another for two seconds, and so on. */
  public static Job inTurn(Job first, Job second) {
    return new Job() {
      private volatile long originNanos = System.nanoTime();

      @Override
      public void run() throws Exception {
        current().run();
      }

      @Override
      public Job current() {
        return (System.nanoTime() - originNanos) / PHASE_NANOS % 2 == 0 ? first : second;
      }

      @Override
      public void prepare(long nanos) throws Exception {
        first.prepare(nanos);
        originNanos = System.nanoTime();
      }
    };
  }

  /** Returns text from a vocabulary of a few thousand made-up words. */
  static String words(Random random, int count) {
    StringJoiner text = new StringJoiner(" ");
    for (int word = 0; word < count; word++) {
      text.add(Integer.toString(random.nextInt(1 + random.nextInt(5000)) * 7919 + 50_000, 36));
    }
    return text.toString();
  }
}
