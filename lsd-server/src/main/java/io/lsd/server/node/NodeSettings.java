package io.lsd.server.node;

import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.server.directory.Layout;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a server runs, and where.
 *
 * @param cluster every partition's address; empty if all are in this process, and reached where
 *     they listen
 * @param listen the address of the first partition held; port 0 picks free ports
 * @param trustedCertificates for calls to other partitions; by default the server's own certificate
 * @param insecure whether it may listen beyond loopback without a token
 * @param replaces the id of a lost directory whose place in the cluster this one takes
 */
public record NodeSettings(
    Path data,
    Engine engine,
    Layout layout,
    List<Endpoint> cluster,
    Endpoint listen,
    Access access,
    @Nullable Path trustedCertificates,
    boolean insecure,
    @Nullable Endpoint metrics,
    OptionalLong replaces) {

  /** For a directory that replaces none. */
  public NodeSettings(
      Path data,
      Engine engine,
      Layout layout,
      List<Endpoint> cluster,
      Endpoint listen,
      Access access,
      @Nullable Path trustedCertificates,
      boolean insecure,
      @Nullable Endpoint metrics) {
    this(
        data,
        engine,
        layout,
        cluster,
        listen,
        access,
        trustedCertificates,
        insecure,
        metrics,
        OptionalLong.empty());
  }

  /** How its partitions call the others. */
  ClientOptions peerOptions() {
    return access.peerOptions(trustedCertificates);
  }

  void checkExposure() {
    listen.checkExposure(access, insecure);
  }

  /** Where its partitions listen, in order. */
  List<Endpoint> endpoints() {
    if (cluster.isEmpty()
        && layout.held().size() > 1
        && listen.resolve().getAddress().isAnyLocalAddress()) {
      throw new IllegalArgumentException(
          "clients learn the addresses of several partitions from --listen, so give --advertise or name a host that they can reach, not "
              + listen);
    }
    return IntStream.range(0, layout.held().size())
        .mapToObj(i -> listen.withPort(listen.port() == 0 ? 0 : listen.port() + i))
        .toList();
  }
}
