package io.lsd.raft.peer;

import io.lsd.client.connection.MismatchException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.util.zip.CRC32C;

/** The messages of one connection. Each is a length, a kind, the content, and a CRC-32C. */
final class Frames {
  /** "LSDR": what a caller sends first, before its own address and the token. */
  static final int MAGIC = 0x4c534452;

  /** The kinds of reply. The content of the last two is a reason. */
  static final int DONE = 0;

  static final int FAILED = 1;
  static final int MISMATCH = 2;

  private static final int MAX_BYTES = 8 << 20;
  private static final int BUFFER_BYTES = 32 << 10;

  @SuppressWarnings("ArrayRecordComponent") // Never compared; a copy would only cost.
  record Frame(int kind, byte[] content) {}

  final DataInputStream in;
  final DataOutputStream out;

  Frames(Socket socket) throws IOException {
    in = new DataInputStream(new BufferedInputStream(socket.getInputStream(), BUFFER_BYTES));
    out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream(), BUFFER_BYTES));
  }

  synchronized void write(int kind, byte[] content) throws IOException {
    out.writeInt(content.length);
    out.write(kind);
    out.write(content);
    out.writeInt(checksum(kind, content));
    out.flush();
  }

  Frame read() throws IOException {
    int length = in.readInt();
    if (length < 0 || length > MAX_BYTES) {
      throw new MismatchException(
          "what answers there is not the Raft port of a member, or differs in its use of TLS");
    }
    int kind = in.readUnsignedByte();
    byte[] content = new byte[length];
    in.readFully(content);
    if (in.readInt() != checksum(kind, content)) {
      throw new IOException("a message was damaged on its way");
    }
    return new Frame(kind, content);
  }

  private static int checksum(int kind, byte[] content) {
    CRC32C checksum = new CRC32C();
    checksum.update(kind);
    checksum.update(content);
    return (int) checksum.getValue();
  }
}
