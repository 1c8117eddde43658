package io.lsd.cli;

import io.lsd.cc.engine.Engine;
import io.lsd.server.directory.Layout;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.NodeSettings;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code lsd server}, and which of them go together. */
final class ServerOptions {
  private static final String DEFAULT_ADDRESS = "127.0.0.1:7400";

  @Option(
      names = "--data",
      required = true,
      paramLabel = "DIR",
      description = "The data directory. Created if it is missing or empty.")
  Path data;

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description =
          "Default: "
              + DEFAULT_ADDRESS
              + ", or this partition's address in --cluster."
              + " Port 0 picks a free one.")
  @Nullable String listen;

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description = "occ, 2pl, occ-lsd or 2pl-lsd. Default: occ-lsd.")
  String engine = Engine.OCC_LSD.name();

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description = "Run N partitions in this process, on consecutive ports. Default: 1.")
  @Nullable Integer partitions;

  @Option(
      names = "--cluster",
      paramLabel = "ADDRESSES",
      description = "HOST:PORT of each partition, with commas between. The same on every server.")
  @Nullable String cluster;

  @Option(
      names = "--partition",
      paramLabel = "I",
      description = "This server's place in --cluster, from 0.")
  @Nullable Integer partition;

  @Option(
      names = "--replace",
      paramLabel = "ID",
      description =
          "Take the place of this partition's data directory, which is lost for good. The refusal to start gives the ID.")
  @Nullable String replace;

  @Mixin TokenOption token;

  @Option(
      names = "--tls-cert",
      paramLabel = "PEM",
      description = "Serve TLS with this certificate chain.")
  @Nullable Path certificate;

  @Option(names = "--tls-key", paramLabel = "PEM", description = "The certificate's private key.")
  @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Certificates to trust when calling other partitions. Default: --tls-cert.")
  @Nullable Path trustedCertificates;

  @Option(names = "--insecure", description = "Listen beyond loopback even without a token.")
  boolean insecure;

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      description = "Serve /metrics for Prometheus and /health over HTTP, to anyone.")
  @Nullable String metrics;

  /** Throws {@link IllegalArgumentException} for wrong usage. */
  NodeSettings settings() {
    check(!data.toString().isEmpty(), "--data is empty: name a directory");
    check((cluster == null) == (partition == null), "--cluster and --partition go together");
    check(cluster == null || partitions == null, "use either --partitions or --cluster");
    check(replace == null || cluster != null, "--replace needs --cluster");
    check(
        replace == null || replace.matches("[0-7]?\\p{XDigit}{1,15}"),
        "--replace takes the ID that the server gives when it refuses a directory, not '"
            + replace
            + "'");
    check((certificate == null) == (key == null), "--tls-cert and --tls-key go together");
    check(trustedCertificates == null || key != null, "--tls-ca needs --tls-cert and --tls-key");
    List<Endpoint> members = cluster == null ? List.of() : members(cluster);
    Layout layout =
        partition == null
            ? Layout.whole(Objects.requireNonNullElse(partitions, 1))
            : Layout.member(partition, members.size());
    String ownAddress = partition == null ? DEFAULT_ADDRESS : members.get(partition).toString();
    return new NodeSettings(
        data,
        Engine.named(engine),
        layout,
        members,
        Endpoint.parse(Objects.requireNonNullElse(listen, ownAddress)),
        new Access(token.token().orElse(null), certificate, key),
        trustedCertificates,
        insecure,
        metrics == null ? null : Endpoint.parse(metrics),
        replace == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(replace, 16)));
  }

  private static List<Endpoint> members(String addresses) {
    List<Endpoint> members = Stream.of(addresses.split(",", -1)).map(Endpoint::parse).toList();
    Set<Endpoint> seen = new HashSet<>();
    for (Endpoint member : members) {
      check(member.port() != 0, "--cluster needs real ports, unlike " + member);
      check(seen.add(member), member + " is in --cluster twice");
    }
    return members;
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
