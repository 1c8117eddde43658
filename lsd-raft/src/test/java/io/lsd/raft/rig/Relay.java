package io.lsd.raft.rig;

import io.lsd.raft.peer.Clock;
import io.lsd.server.node.Endpoint;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;

/** Stands before a member's Raft port, and gives each call its fate. It changes no byte. */
final class Relay implements AutoCloseable {
  private final Node node;
  private final Function<String, Node> nodes;
  private final Weather weather;
  private final Promises promises;
  private final ServerSocket listener;
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();

  /** The function gives the node at an address, or null for a caller that is no member. */
  Relay(Node node, Function<String, Node> nodes, Weather weather, Promises promises)
      throws IOException {
    this.node = node;
    this.nodes = nodes;
    this.weather = weather;
    this.promises = promises;
    listener = new ServerSocket(raftPort(node.address), 50, InetAddress.getLoopbackAddress());
    background(
        () -> {
          while (true) {
            Socket caller = listener.accept();
            background(() -> converse(caller));
          }
        });
  }

  private static int raftPort(String address) {
    return Endpoint.parse(address).port() + 1;
  }

  private interface Job {
    void run() throws IOException;
  }

  private static void background(Job job) {
    Rig.daemon(
        () -> {
          try {
            job.run();
          } catch (IOException expected) {
            // One end has hung up.
          }
        });
  }

  /** The member's end of a connection. */
  private record Callee(Socket socket, DataInputStream in) {
    synchronized byte[] exchange(byte[] bytes) throws IOException {
      socket.getOutputStream().write(bytes);
      return frame(in);
    }
  }

  private void converse(Socket caller) throws IOException {
    sockets.add(caller);
    try (caller) {
      if (node.isUp()) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), raftPort(node.listen))) {
          converse(caller, new Callee(socket, input(socket)));
        }
      }
    } finally {
      sockets.remove(caller);
    }
  }

  private void converse(Socket caller, Callee callee) throws IOException {
    DataInputStream in = input(caller);
    ByteArrayOutputStream opening = new ByteArrayOutputStream();
    DataOutputStream out = new DataOutputStream(opening);
    out.writeInt(in.readInt());
    String address = in.readUTF();
    out.writeUTF(address);
    out.writeUTF(in.readUTF());
    caller.getOutputStream().write(callee.exchange(opening.toByteArray()));
    Node from = nodes.apply(address);
    while (true) {
      byte[] frame = frame(in);
      if (from != null && from.isSilent()) {
        return;
      }
      byte[] reply =
          from == null ? callee.exchange(frame) : carry(Call.of(from, node, frame), frame, callee);
      if (reply != null) {
        caller.getOutputStream().write(reply);
      }
    }
  }

  /** Returns null if the caller is to hear nothing. */
  private byte[] carry(Call call, byte[] frame, Callee callee) throws IOException {
    Weather.Fate fate = weather.fate(call);
    if (!weather.letsThrough(call, fate)) {
      return lost(fate);
    }
    byte[] reply = deliver(call, frame, callee);
    if (fate.againMillis() > 0) {
      background(
          () -> {
            Rig.sleep(fate.againMillis());
            deliver(call, frame, callee);
          });
    }
    return weather.letsReplyThrough(call, fate) ? reply : lost(fate);
  }

  private byte[] deliver(Call call, byte[] frame, Callee callee) throws IOException {
    if (node.isSilent()) {
      throw new IOException("it has crashed");
    }
    long startMillis = Clock.nowMillis();
    byte[] reply = callee.exchange(frame);
    if (call.isGreeting()) {
      Patience.sawGreeting(Clock.nowMillis() - startMillis);
    }
    if (node.isSilent()) {
      throw new IOException("it has crashed");
    } else if (Call.kindOf(reply) == 0) {
      promises.see(call, Call.contentOf(reply));
    }
    return reply;
  }

  private static byte[] lost(Weather.Fate fate) throws IOException {
    if (fate.resets()) {
      throw new IOException("the connection breaks");
    }
    return null;
  }

  private static DataInputStream input(Socket socket) throws IOException {
    socket.setTcpNoDelay(true);
    return new DataInputStream(new BufferedInputStream(socket.getInputStream()));
  }

  /** A length, a kind, the content and a checksum. */
  private static byte[] frame(DataInputStream in) throws IOException {
    int length = in.readInt();
    byte[] frame = new byte[Integer.BYTES + 1 + length + Integer.BYTES];
    ByteBuffer.wrap(frame).putInt(length);
    in.readFully(frame, Integer.BYTES, frame.length - Integer.BYTES);
    return frame;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }
}
