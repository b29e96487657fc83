package dev.malthus.pools;

import dev.malthus.testkit.Actor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Forwards connections to a port on loopback, and can drop them or make them go silent. */
final class LoopbackProxy implements AutoCloseable {
  static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  /** The target that stands for no server: connections to it are dropped at once. */
  static final int NOWHERE = 0;

  private final ServerSocket listener = new ServerSocket(0, 100, LOOPBACK);
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private final Set<Socket> silent = ConcurrentHashMap.newKeySet();
  private int target = NOWHERE;
  private boolean silencing;

  LoopbackProxy() throws IOException {
    Actor.run("proxy", this::acceptUntilClosed);
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Sends new connections to the port, and lets them speak. */
  synchronized void forwardTo(int port) {
    target = port;
    silencing = false;
  }

  /** Swallows whatever is sent on the open connections, and on new ones until the next forward. */
  synchronized void silence() {
    silencing = true;
    silent.addAll(open);
  }

  synchronized void dropAll() throws IOException {
    for (Socket socket : open) {
      socket.close();
    }
  }

  private void acceptUntilClosed() throws IOException {
    while (!listener.isClosed()) {
      connect(listener.accept());
    }
  }

  private synchronized void connect(Socket client) throws IOException {
    if (target == NOWHERE) {
      client.close();
      return;
    }
    Socket server = new Socket(LOOPBACK, target);
    for (Socket socket : Set.of(client, server)) {
      socket.setTcpNoDelay(true);
      open.add(socket);
      if (silencing) {
        silent.add(socket);
      }
    }
    Actor.run("proxy-up", () -> copy(client, server));
    Actor.run("proxy-down", () -> copy(server, client));
  }

  private void copy(Socket from, Socket to) throws IOException {
    byte[] buffer = new byte[4096];
    try (from;
        to) {
      for (int read = 0; read >= 0; read = from.getInputStream().read(buffer)) {
        if (!silent.contains(from)) {
          to.getOutputStream().write(buffer, 0, read);
        }
      }
    } finally {
      open.remove(from);
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    forwardTo(NOWHERE);
    dropAll();
  }
}
