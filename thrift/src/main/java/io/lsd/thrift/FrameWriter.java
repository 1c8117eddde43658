package io.lsd.thrift;

import io.lsd.thrift.generated.lsdConstants;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.thrift.TConfiguration;
import org.apache.thrift.transport.TEndpointTransport;
import org.apache.thrift.transport.TTransportException;

/**
 * Gathers one message into a frame, on one thread. Thrift's framed transport takes a lock for every
 * field and grows a new buffer for every message.
 */
public final class FrameWriter extends TEndpointTransport {
  /** A frame begins with its length. */
  public static final int HEADER_BYTES = Integer.BYTES;

  private static final int FIRST_BYTES = 4096;
  private static final int KEPT_BYTES = 1 << 20;

  private byte[] bytes = new byte[FIRST_BYTES];
  private int size = HEADER_BYTES;

  public FrameWriter() throws TTransportException {
    super(configuration());
  }

  /** Thrift's limits, set to those of our protocol. */
  public static TConfiguration configuration() {
    return TConfiguration.custom().setMaxFrameSize(lsdConstants.FRAME_BYTES).build();
  }

  @Override
  public void write(byte[] source, int offset, int length) {
    if (length > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, size + length + size / 2 + FIRST_BYTES);
    }
    System.arraycopy(source, offset, bytes, size, length);
    size += length;
  }

  /** The frame with its header, valid until the next write, which starts a new one. */
  public ByteBuffer finish() {
    ByteBuffer frame = ByteBuffer.wrap(bytes, 0, size).putInt(0, size - HEADER_BYTES);
    size = HEADER_BYTES;
    if (bytes.length > KEPT_BYTES) {
      bytes = new byte[FIRST_BYTES];
    }
    return frame;
  }

  @Override
  public int read(byte[] target, int offset, int length) throws TTransportException {
    throw new TTransportException("a frame writer cannot be read");
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void open() {}

  @Override
  public void close() {}
}
