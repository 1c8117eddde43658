package io.lsd.server.socket;

import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** Passes connections on to a server, until it is told to let them go silent or to cut them. */
final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final Set<Socket> silent = ConcurrentHashMap.newKeySet();
  private volatile int targetPort;

  Relay(int targetPort) throws IOException {
    this.targetPort = targetPort;
    PartitionThreads.daemon("relay", this::accept).start();
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** New connections go to this port, and the old ones stay where they are. */
  void redirect(int port) {
    targetPort = port;
  }

  /** The present connections stay open, but nothing more is read from them. */
  void silence() {
    silent.addAll(sockets);
  }

  void cut() {
    sockets.forEach(ListeningSocket::closeQuietly);
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        Socket server = new Socket(listener.getInetAddress(), targetPort);
        sockets.addAll(List.of(client, server));
        PartitionThreads.daemon("relay", () -> copy(client, server)).start();
        PartitionThreads.daemon("relay", () -> copy(server, client)).start();
      }
    } catch (IOException expected) {
      // The relay is closed.
    }
  }

  private void copy(Socket from, Socket to) {
    byte[] bytes = new byte[8192];
    try {
      for (int count; (count = from.getInputStream().read(bytes)) > 0; ) {
        if (silent.contains(from)) {
          return;
        }
        to.getOutputStream().write(bytes, 0, count);
      }
    } catch (IOException expected) {
      // One side is gone.
    }
    ListeningSocket.closeQuietly(to);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    cut();
  }
}
