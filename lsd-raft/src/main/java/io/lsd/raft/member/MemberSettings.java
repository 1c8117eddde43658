package io.lsd.raft.member;

import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a member runs, and where. Once its directory is part of a cluster, that decides the members
 * and the replicas.
 *
 * @param engine null for the one that it had, or that of the cluster that it joins
 * @param listen its port for clients; the next is its Raft port
 * @param advertise the same as others reach it
 * @param founding how the cluster is to form; null to join one
 * @param members those of the founding, or some of the cluster to join
 * @param trustedCertificates for calls to other members; by default its own certificate
 * @param insecure whether it may listen beyond loopback without a token
 * @param zone what it may fail together with, such as a rack; null if it shares nothing
 */
public record MemberSettings(
    Path data,
    @Nullable Engine engine,
    Endpoint listen,
    Endpoint advertise,
    @Nullable InitialSettings founding,
    List<String> members,
    Access access,
    @Nullable Path trustedCertificates,
    boolean insecure,
    @Nullable Endpoint metrics,
    @Nullable String zone) {

  /** With no zone. */
  public MemberSettings(
      Path data,
      @Nullable Engine engine,
      Endpoint listen,
      Endpoint advertise,
      @Nullable InitialSettings founding,
      List<String> members,
      Access access,
      @Nullable Path trustedCertificates,
      boolean insecure,
      @Nullable Endpoint metrics) {
    this(
        data,
        engine,
        listen,
        advertise,
        founding,
        members,
        access,
        trustedCertificates,
        insecure,
        metrics,
        null);
  }

  /** Throws {@link IllegalArgumentException} for settings that cannot work. */
  public MemberSettings {
    if (listen.port() == 0 || advertise.port() == 0) {
      throw new IllegalArgumentException("a member needs a fixed port, not 0");
    }
    if (advertise.isWildcard()) {
      throw new IllegalArgumentException(
          "others cannot reach this member at " + advertise + "; give --advertise");
    }
    if (zone != null && !zone.matches("[A-Za-z0-9][\\w.-]{0,62}")) {
      throw new IllegalArgumentException(
          "--zone takes a name such as eu-west-1a: up to 63 letters, digits, '.', '-' and '_', beginning with a letter or digit");
    }
    if (founding != null) {
      check(founding, advertise);
    }
  }

  private static void check(InitialSettings founding, Endpoint advertise) {
    List<String> members = founding.members();
    if (!members.contains(advertise.toString())) {
      throw new IllegalArgumentException(
          advertise + " is not in --members; write it there as in --listen, or give --advertise");
    }
    if (founding.replicas() < 1 || founding.replicas() > members.size()) {
      throw new IllegalArgumentException(
          "%d members can hold 1 to %d replicas of a partition, not %d; give --replicas or more members"
              .formatted(members.size(), members.size(), founding.replicas()));
    }
    for (String member : members) {
      Endpoint address = Endpoint.parse(member);
      String next = address.withPort(address.port() + 1).toString();
      if (members.contains(next)) {
        throw new IllegalArgumentException(
            next + " is the Raft port of " + member + "; leave a port free after each member's");
      }
    }
  }

  String address() {
    return advertise.toString();
  }

  ClientOptions peerOptions() {
    return access.peerOptions(trustedCertificates);
  }
}
