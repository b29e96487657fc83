package dev.malthus.benchmarks.overload;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Clients that arrive at random and hang up after a second. One thread plays them all, so that they
 * take little CPU from the server. Each call is timed from when it was due.
 */
public final class Callers implements AutoCloseable {
  /** The path of the health check, which is called throughout. */
  public static final String HEALTH = "/health";

  private static final double HEALTH_PER_SECOND = 50;
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** One request. The time of one that was not answered is the clients' patience. */
  public static final class Call {
    public final String path;

    /** From the start of the first phase. */
    public final long dueNanos;

    public long nanos = PATIENCE_NANOS;
    public boolean served;
    private @Nullable SelectionKey key;
    private final StringBuilder response = new StringBuilder();

    private Call(String path, long dueNanos) {
      this.path = path;
      this.dueNanos = dueNanos;
    }
  }

  /** A time in which each path is called so often a second. */
  public record Phase(double seconds, Map<String, Double> rates) {}

  private final InetSocketAddress server;
  private final Selector selector = Selector.open();
  private final Deque<SelectionKey> idle = new ArrayDeque<>();
  private final ByteBuffer buffer = ByteBuffer.allocateDirect(4096);
  private long start;

  /** Calls a port of this machine's loopback address. */
  public Callers(int port) throws IOException {
    server = new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  /**
   * Plays phases without a pause between them, and returns all their calls once those have ended.
   */
  public List<Call> play(Phase... phases) throws IOException {
    List<Call> calls = plan(phases);
    start = System.nanoTime();
    int next = 0;
    int oldest = 0;
    while (oldest < calls.size()) {
      long due = next < calls.size() ? calls.get(next).dueNanos : 0;
      selector.select(this::advance, Math.max(1, (due - (System.nanoTime() - start)) / 1_000_000));
      long now = System.nanoTime() - start;
      for (; next < calls.size() && calls.get(next).dueNanos <= now; next++) {
        send(calls.get(next));
      }
      for (; oldest < next; oldest++) {
        Call call = calls.get(oldest);
        if (call.key != null && now - call.dueNanos < PATIENCE_NANOS) {
          break;
        }
        hangUp(call);
      }
    }
    return calls;
  }

  private static List<Call> plan(Phase... phases) {
    SplittableRandom random = new SplittableRandom(1);
    List<Call> calls = new ArrayList<>();
    double from = 0;
    for (Phase phase : phases) {
      Map<String, Double> rates = new TreeMap<>(phase.rates());
      rates.put(HEALTH, HEALTH_PER_SECOND);
      for (Map.Entry<String, Double> path : rates.entrySet()) {
        double at = random.nextExponential() / path.getValue();
        for (; at < phase.seconds(); at += random.nextExponential() / path.getValue()) {
          calls.add(new Call(path.getKey(), (long) ((from + at) * 1e9)));
        }
      }
      from += phase.seconds();
    }
    calls.sort(Comparator.comparingLong(call -> call.dueNanos));
    return calls;
  }

  private void send(Call call) throws IOException {
    SelectionKey key = idle.poll();
    while (key != null && !key.isValid()) {
      key = idle.poll();
    }
    if (key == null) {
      SocketChannel channel = SocketChannel.open();
      key = channel.configureBlocking(false).register(selector, SelectionKey.OP_CONNECT);
      channel.connect(server);
    }
    call.key = key;
    key.attach(call);
    advance(key);
  }

  private void advance(SelectionKey key) {
    SocketChannel channel = (SocketChannel) key.channel();
    try {
      if (!(key.attachment() instanceof Call call)) {
        channel.close(); // The server has closed an idle connection.
      } else if (key.interestOps() == SelectionKey.OP_READ && call.response.length() > 0) {
        read(call, channel);
      } else if (channel.finishConnect()) {
        channel.write(US_ASCII.encode("GET " + call.path + " HTTP/1.1\r\nHost: localhost\r\n\r\n"));
        key.interestOps(SelectionKey.OP_READ);
        call.response.append('\n'); // Marks the request as sent.
      }
    } catch (IOException broken) {
      key.interestOps(0); // The call stays unanswered, and its client hangs up in time.
    }
  }

  /** Only the head of a response is read, so a connection is kept only if there is no body. */
  private void read(Call call, SocketChannel channel) throws IOException {
    if (channel.read(buffer.clear()) < 0) {
      throw new IOException("the server has closed the connection");
    }
    String head = call.response.append(US_ASCII.decode(buffer.flip())).toString();
    if (head.contains("\r\n\r\n")) {
      call.nanos = Math.min(System.nanoTime() - start - call.dueNanos, PATIENCE_NANOS);
      call.served = head.startsWith("\nHTTP/1.1 200") && call.nanos < PATIENCE_NANOS;
      if (call.key != null && head.contains("Length: 0\r") && !head.contains("Connection: close")) {
        call.key.attach(null);
        idle.push(call.key);
        call.key = null;
      }
      hangUp(call);
    }
  }

  private static void hangUp(Call call) throws IOException {
    if (call.key != null) {
      call.key.channel().close();
      call.key = null;
    }
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }
}
