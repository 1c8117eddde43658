package io.lsd.cli;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.member.MemberSettings;
import io.lsd.server.directory.Layout;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.NodeSettings;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.ClusterTokens;
import io.lsd.tools.text.TextFiles;
import java.io.IOException;
import java.io.UncheckedIOException;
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
  private static final int DEFAULT_REPLICAS = 3;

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
      names = "--advertise",
      paramLabel = "HOST:PORT",
      description =
          "The address by which others reach this server, if that is not --listen. With several partitions, that of the first.")
  @Nullable String advertise;

  @Option(
      names = "--engine",
      paramLabel = "ENGINE",
      description =
          "occ, 2pl, occ-lsd or 2pl-lsd. Default: occ-lsd, or what a member's cluster runs.")
  @Nullable String engine;

  @Option(
      names = "--partitions",
      paramLabel = "N",
      description =
          "Run N partitions in this process, on consecutive ports; with --members, those of the cluster. Default: 1.")
  @Nullable Integer partitions;

  @Option(
      names = "--members",
      paramLabel = "ADDRESSES",
      description =
          "Be a member of the replicated cluster that these form. The same on each. A member also uses the port after its own.")
  @Nullable String members;

  @Option(
      names = "--replicas",
      paramLabel = "R",
      description = "With --members, the copies of each partition. Default: 3.")
  @Nullable Integer replicas;

  @Option(
      names = "--zone",
      paramLabel = "NAME",
      description =
          "What this member may fail together with, such as a rack. Replicas are spread over the zones.")
  @Nullable String zone;

  @Option(
      names = "--join",
      paramLabel = "ADDRESSES",
      description =
          "Join the replicated cluster that has a member there. At the address of a member that lost its disk, take its place.")
  @Nullable String join;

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
      names = "--accept-token-file",
      paramLabel = "FILE",
      description =
          "A second token, which is accepted and not sent, for changing the token. The file may be missing. It and --token-file are read again when they change.")
  @Nullable Path acceptTokenFile;

  @Option(
      names = "--tls-cert",
      paramLabel = "PEM",
      description = "Serve TLS with this certificate chain. A renewed file is picked up.")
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

  private @Nullable Access access;

  boolean isMember() {
    return members != null || join != null;
  }

  /** Throws {@link IllegalArgumentException} for wrong usage. */
  MemberSettings memberSettings() {
    checkShared();
    check(members == null || join == null, "use either --members or --join");
    check(
        cluster == null && partition == null && replace == null,
        "--cluster, --partition and --replace are for a cluster without replication");
    check(
        join == null || (partitions == null && replicas == null),
        "the cluster decides --partitions and --replicas; leave them out with --join");
    List<String> others =
        (members == null
                ? endpoints("--join", requireNonNull(join))
                : endpoints("--members", members))
            .stream().map(Endpoint::toString).toList();
    InitialSettings founding =
        members == null
            ? null
            : new InitialSettings(
                others,
                Layout.whole(Objects.requireNonNullElse(partitions, 1)).partitions(),
                Objects.requireNonNullElse(replicas, DEFAULT_REPLICAS));
    Endpoint own =
        Endpoint.parse(
            Objects.requireNonNullElse(
                listen, Objects.requireNonNullElse(advertise, DEFAULT_ADDRESS)));
    return new MemberSettings(
        data,
        engine == null ? null : Engine.named(engine),
        own,
        advertise == null ? own : Endpoint.parse(advertise),
        founding,
        others,
        access(),
        trustedCertificates,
        insecure,
        metrics == null ? null : Endpoint.parse(metrics),
        zone);
  }

  private void checkShared() {
    check(!data.toString().isEmpty(), "--data is empty: name a directory");
    check((certificate == null) == (key == null), "--tls-cert and --tls-key go together");
    check(trustedCertificates == null || key != null, "--tls-ca needs --tls-cert and --tls-key");
  }

  /** Reads the files at the first call. */
  Access access() {
    if (access == null) {
      String fixed = token.file == null ? token.token().orElse(null) : null;
      if (fixed == null && token.file == null) {
        check(acceptTokenFile == null, "--accept-token-file needs --token-file or LSD_TOKEN");
        access = new Access(null, certificate, key);
      } else {
        access = Access.rotating(tokens(fixed), certificate, key);
      }
    }
    return access;
  }

  private ClusterTokens tokens(@Nullable String fixed) {
    try {
      return new ClusterTokens(
          fixed,
          token.file,
          acceptTokenFile,
          file -> TextFiles.lines(file).stream().map(TextFiles.Line::text).toList());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Throws {@link IllegalArgumentException} for wrong usage. */
  NodeSettings settings() {
    checkShared();
    check(replicas == null, "--replicas needs --members");
    check(zone == null, "--zone needs --members or --join");
    check((cluster == null) == (partition == null), "--cluster and --partition go together");
    check(cluster == null || partitions == null, "use either --partitions or --cluster");
    check(replace == null || cluster != null, "--replace needs --cluster");
    check(
        replace == null || replace.matches("[0-7]?\\p{XDigit}{1,15}"),
        "--replace takes the ID that the server gives when it refuses a directory, not '"
            + replace
            + "'");

    List<Endpoint> servers = cluster == null ? List.of() : endpoints("--cluster", cluster);
    Layout layout =
        partition == null
            ? Layout.whole(Objects.requireNonNullElse(partitions, 1))
            : Layout.partition(partition, servers.size());
    String ownAddress = partition == null ? DEFAULT_ADDRESS : servers.get(partition).toString();
    Endpoint own = Endpoint.parse(Objects.requireNonNullElse(listen, ownAddress));
    if (advertise != null) {
      Endpoint first = Endpoint.parse(advertise);
      check(
          own.port() != 0 && first.port() != 0 && !first.isWildcard(),
          "--advertise needs a host and port that others can reach, and a fixed port in --listen");
      check(
          partition == null || first.equals(servers.get(partition)),
          "others reach this server at "
              + ownAddress
              + ", as --cluster says; write the same in --advertise");
      servers =
          partition == null
              ? layout.held().stream().map(index -> first.withPort(first.port() + index)).toList()
              : servers;
    }
    return new NodeSettings(
        data,
        engine == null ? Engine.OCC_LSD : Engine.named(engine),
        layout,
        servers,
        own,
        access(),
        trustedCertificates,
        insecure,
        metrics == null ? null : Endpoint.parse(metrics),
        replace == null ? OptionalLong.empty() : OptionalLong.of(Long.parseLong(replace, 16)));
  }

  private static List<Endpoint> endpoints(String option, String addresses) {
    List<Endpoint> endpoints = Stream.of(addresses.split(",", -1)).map(Endpoint::parse).toList();
    Set<Endpoint> seen = new HashSet<>();
    for (Endpoint endpoint : endpoints) {
      check(endpoint.port() != 0, option + " needs real ports, unlike " + endpoint);
      check(seen.add(endpoint), endpoint + " is in " + option + " twice");
    }
    return endpoints;
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }
}
