package io.lsd.client.connection;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.client.thread.Threads;
import io.lsd.thrift.Feature;
import io.lsd.thrift.FrameWriter;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TReplies;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.thrift.generated.lsdConstants;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.transport.TMemoryInputTransport;
import org.jspecify.annotations.Nullable;

/**
 * A blocking connection, used by one thread. Calls have no timeout of their own, which would cost
 * system calls and miss a blocked write: another thread watches {@link #silentMillis} and closes.
 */
public final class Connection implements AutoCloseable {
  public static final int NO_PARTITION = -1;

  private static final int GREETING_MILLIS = 5000;
  private static final int SLICE_BYTES = 128 << 10;

  /** After this long without a call, it is worth looking whether the server has hung up. */
  private static final int IDLE_MILLIS = 5;

  /** After this long, a proxy or a firewall on the way may have dropped it without a word. */
  private static final int FORGETTABLE_MILLIS = 1200;

  /** How much longer than two of its fastest round trips a connection gets to prove itself. */
  private static final int PROBE_MILLIS = 100;

  /** How a TLS alert begins. */
  private static final int TLS_ALERT = 0x1503;

  /** How a server without replication has always rejected {@code greetMember}. */
  private static final String NO_MEMBER = "the server there is no member of a replicated cluster";

  /** And how every server has begun to reject a token. */
  private static final String WRONG_TOKEN = "the token is wrong";

  private static final int LONGEST_NOTICE_BYTES = 1024;

  private final Credentials credentials;
  private final SocketChannel channel;
  private final FrameWriter output;
  private final TMemoryInputTransport input;
  private final PartitionService.Client client;
  private InputStream in = InputStream.nullInputStream();
  private OutputStream out = OutputStream.nullOutputStream();
  private Set<Feature> missingFeatures = Set.of();
  private @Nullable String token;
  private int version = lsdConstants.PROTOCOL_VERSION;
  private long fastestMillis = GREETING_MILLIS;
  private volatile long progressMillis;
  private volatile long callStartMillis;
  private volatile boolean calling;

  public Connection(Credentials credentials) throws IOException, TException {
    this.credentials = credentials;
    output = new FrameWriter();
    input = new TMemoryInputTransport(FrameWriter.configuration());
    client = new PartitionService.Client(new TBinaryProtocol(input), new TBinaryProtocol(output));
    channel = SocketChannel.open();
  }

  public static long nowMillis() {
    return Threads.nowMillis();
  }

  /** An error of a connection, in words for the user. */
  public static String describe(Throwable error) {
    if (error instanceof Error) {
      return "the client failed with " + error;
    }
    return error.getMessage() == null ? "the connection was closed" : error.getMessage();
  }

  /** Has it ask for a place that is kept for servers. Only for a server that has had no room. */
  public void claimKeptPlace() {
    version = -lsdConstants.PROTOCOL_VERSION;
  }

  /** Connects and says hello. */
  public TWelcome open(Address address) throws IOException, TException {
    return open(address, address.host());
  }

  /** The same for a server whose certificate names another host than the one that is dialled. */
  public TWelcome open(Address address, String certifiedHost) throws IOException, TException {
    connect(address, certifiedHost);
    client.send_hello(token, version);
    return welcome(false);
  }

  /** Connects to a member of a replicated cluster, and greets it. */
  public TWelcome openMember(Address address, int partition) throws IOException, TException {
    connect(address, address.host());
    return greetMember(partition);
  }

  /** Asks a member for a partition, or with {@link #NO_PARTITION} only what it leads. */
  public TWelcome greetMember(int partition) throws IOException, TException {
    client.send_greetMember(token, version, partition);
    return welcome(true);
  }

  private void connect(Address address, String certifiedHost) throws IOException {
    InetSocketAddress resolved = new InetSocketAddress(address.host(), address.port());
    if (resolved.isUnresolved()) {
      throw new UnknownHostException("the host name is unknown");
    }
    Socket plain = channel.socket();
    plain.setTcpNoDelay(true);
    plain.setSoTimeout(GREETING_MILLIS);
    progressMillis = nowMillis();
    calling = true;
    plain.connect(resolved, GREETING_MILLIS);
    if (resolved.equals(channel.getLocalAddress())) {
      // TCP connects a socket to itself when it is given the very port that nobody listens on.
      plain.setSoLinger(true, 0);
      throw new IOException("Connection refused");
    }
    Socket socket = credentials.secure(plain, certifiedHost, address.port());
    in = new BufferedInputStream(socket.getInputStream(), SLICE_BYTES / 4);
    out = socket.getOutputStream();
    // Waiting for a supplier is not the server's silence.
    calling = false;
    token = credentials.token();
  }

  private TWelcome welcome(boolean ofMember) throws IOException {
    channel.socket().setSoTimeout(GREETING_MILLIS);
    roundTrip();
    channel.socket().setSoTimeout(0);
    try {
      TWelcome welcome = ofMember ? client.recv_greetMember() : client.recv_hello();
      missingFeatures = Feature.missingFrom(welcome.features);
      return welcome;
    } catch (TRejected e) {
      throw explain(e);
    } catch (TException e) {
      throw notLsd();
    }
  }

  private IOException explain(TRejected rejection) {
    if (version < 0) {
      // A server of an earlier release may have taken the place of the one that was full.
      return new IOException(rejection.message);
    } else if (rejection.replicated) {
      return new ReplicatedException();
    } else if (token != null
        && String.valueOf(rejection.message).startsWith(WRONG_TOKEN)
        && credentials.mayRecoverFrom(token)) {
      return new IOException(rejection.message);
    }
    return NO_MEMBER.equals(rejection.message)
        ? new ReplacedException(NO_MEMBER)
        : new MismatchException(rejection.message);
  }

  /** What the server at the other end cannot do. */
  public Set<Feature> missingFeatures() {
    return missingFeatures;
  }

  /** Prepares the call for {@link #exchange}, and sends nothing yet. */
  public void encode(TCall call) throws TException {
    client.send_exchange(call.setToken(token));
  }

  public TReplies exchange() throws IOException, TException {
    roundTrip();
    TReplies replies = client.recv_exchange();
    input.clear();
    return replies;
  }

  private void roundTrip() throws IOException {
    long startMillis = nowMillis();
    progressMillis = startMillis;
    callStartMillis = startMillis;
    calling = true;
    try {
      ByteBuffer frame = output.finish();
      for (int from = 0; from < frame.limit(); from += SLICE_BYTES) {
        out.write(
            frame.array(), frame.arrayOffset() + from, Math.min(SLICE_BYTES, frame.limit() - from));
        progressMillis = nowMillis();
      }
      int size = ByteBuffer.wrap(read(FrameWriter.HEADER_BYTES)).getInt();
      if (size >>> Short.SIZE == TLS_ALERT) {
        throw new MismatchException(
            "the server requires TLS: give the certificate to trust with --tls-ca or ClientOptions.withTls");
      }
      if (size <= 0 || size > lsdConstants.FRAME_BYTES) {
        throw notLsd();
      }
      input.reset(read(size));
      fastestMillis = Math.min(fastestMillis, progressMillis - startMillis);
    } finally {
      calling = false;
    }
  }

  private byte[] read(int size) throws IOException {
    byte[] bytes = new byte[size];
    for (int from = 0; from < size; ) {
      int count = in.read(bytes, from, Math.min(SLICE_BYTES, size - from));
      if (count < 0) {
        String notice = new String(bytes, 0, Math.min(from, LONGEST_NOTICE_BYTES), UTF_8);
        throw notice.startsWith(lsdConstants.NO_ROOM)
            ? new NoRoomException(notice.substring(lsdConstants.NO_ROOM.length()))
            : new EOFException("the server closed the connection");
      }
      from += count;
      progressMillis = nowMillis();
    }
    return bytes;
  }

  private static MismatchException notLsd() {
    return new MismatchException("what answers there is not an LSD server");
  }

  /** Fails if the server hung up while this was idle: a commit sent now would be in doubt. */
  public void checkAlive() throws IOException {
    if (nowMillis() - progressMillis >= IDLE_MILLIS) {
      channel.configureBlocking(false);
      if (channel.read(ByteBuffer.allocate(1)) != 0) {
        throw new EOFException("the server closed the connection");
      }
      channel.configureBlocking(true);
    }
  }

  /**
   * Whether it has been idle for long, and now fails to answer an empty call at once. That call has
   * a client name of its own, so that it takes no replies with it.
   */
  public boolean isForgotten() throws IOException, TException {
    if (nowMillis() - progressMillis < FORGETTABLE_MILLIS) {
      return false;
    }
    channel.socket().setSoTimeout((int) (PROBE_MILLIS + 2 * fastestMillis));
    try {
      encode(new TCall(ThreadLocalRandom.current().nextLong()));
      exchange();
    } catch (SocketTimeoutException e) {
      return true;
    }
    channel.socket().setSoTimeout(0);
    return false;
  }

  /** Its shortest round trip so far. */
  public long fastestMillis() {
    return fastestMillis;
  }

  /** How long the call under way has taken. Any thread may ask. */
  public long callMillis(long nowMillis) {
    return calling ? nowMillis - callStartMillis : 0;
  }

  /** For how long the call under way has moved no byte. Any thread may ask. */
  public long silentMillis(long nowMillis) {
    return calling ? nowMillis - progressMillis : 0;
  }

  /** Any thread may call this. It does not block, and ends what is blocked. */
  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException ignored) {
      // Nothing more can be done with it.
    }
  }
}
