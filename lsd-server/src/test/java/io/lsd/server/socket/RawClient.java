package io.lsd.server.socket;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.Requests;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.Request;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.nio.ByteBuffer;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.transport.TIOStreamTransport;
import org.apache.thrift.transport.layered.TFramedTransport;

/** Thrift's own client on a socket that can also be written to directly. */
final class RawClient implements AutoCloseable {
  final Socket socket;
  final PartitionService.Client thrift;

  RawClient(ScriptedServer server) throws IOException, TException {
    socket = new Socket("127.0.0.1", server.port());
    socket.setSoTimeout(60_000);
    TIOStreamTransport stream =
        new TIOStreamTransport(
            FrameWriter.configuration(), socket.getInputStream(), socket.getOutputStream());
    thrift = new PartitionService.Client(new TBinaryProtocol(new TFramedTransport(stream)));
  }

  static TCall call(long client, Request... requests) {
    TCall call = new TCall(client);
    for (Request request : requests) {
      call.addToRequests(
          new TNumberedRequest(call.getRequestsSize(), Requests.encode(request), 1000));
    }
    return call;
  }

  RawClient greeted() throws TException {
    thrift.hello(null, lsdConstants.PROTOCOL_VERSION);
    return this;
  }

  void write(byte[] bytes) throws IOException {
    socket.getOutputStream().write(bytes);
  }

  void writeHeader(int frameBytes) throws IOException {
    write(ByteBuffer.allocate(4).putInt(frameBytes).array());
  }

  /** Fails with a timeout unless the server closes the connection. */
  void awaitClosed() throws IOException {
    try {
      socket.getInputStream().readAllBytes();
    } catch (SocketException reset) {
      assertThat(reset).hasMessageContaining("reset");
    }
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
