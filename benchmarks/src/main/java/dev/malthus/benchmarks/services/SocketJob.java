package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Work;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;

/** Waits in a socket read for a slow server on loopback, and then does another job. */
public final class SocketJob implements Job {
  private final Deque<Socket> idle = new ConcurrentLinkedDeque<>();
  private final Job afterwards;

  /** Opens connections to a server that echoes each byte after a delay. */
  public SocketJob(int connections, int delayMillis, Job afterwards) throws IOException {
    this.afterwards = afterwards;
    try (ServerSocket server = new ServerSocket(0, 0, InetAddress.getLoopbackAddress())) {
      for (int opened = 0; opened < connections; opened++) {
        Socket near = new Socket(Proxy.NO_PROXY);
        near.setTcpNoDelay(true);
        near.connect(server.getLocalSocketAddress());
        idle.push(near);
        Socket far = server.accept();
        far.setTcpNoDelay(true);
        LoadThreads.platform(() -> echo(far, delayMillis)).start();
      }
    }
  }

  private static void echo(Socket socket, int delayMillis) {
    try (socket) {
      InputStream input = socket.getInputStream();
      for (int request = input.read(); request >= 0; request = input.read()) {
        Work.sleep(delayMillis);
        socket.getOutputStream().write(request);
      }
    } catch (IOException failure) {
      // The socket is closed by now, so the task at its other end fails too.
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public void run() throws Exception {
    Socket socket = idle.pop();
    int request = ThreadLocalRandom.current().nextInt(256);
    socket.getOutputStream().write(request);
    Check.equal("the server's echo", request, socket.getInputStream().read());
    idle.push(socket);
    afterwards.run();
  }

  @Override
  public void prepare(long nanos) throws Exception {
    afterwards.prepare(nanos);
  }

  @Override
  public void finish() throws IOException {
    for (Socket socket : idle) {
      socket.close();
    }
  }
}
