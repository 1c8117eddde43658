package io.lsd.client.net;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.ClusterMap;
import io.lsd.thrift.MemberReports;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Knows the members of a replicated cluster, and which of them leads each partition. Thread-safe.
 *
 * <p>Each member is asked on a thread of its own, so one that hangs delays no news from the others.
 * Only a member's word about itself counts, and the highest term wins. A wrong guess costs time and
 * nothing else, since a deposed leader gives no final answer.
 */
final class Leaders {
  /** How long the members are asked in quick succession after a partition has failed to answer. */
  private static final long SEARCH_MILLIS = 200;

  private final ClusterMap cluster;
  private final Credentials credentials;
  private final UnaryOperator<String> route;
  private final IntConsumer onNewLeader;
  private final Map<String, MemberPoller> pollers = new LinkedHashMap<>();
  private final @Nullable String[] leaders;
  private final long[] terms;

  private String id;
  private long rosterVersion;
  private List<MemberReport.Group> groups = List.of();
  private volatile long searchUntilMillis = Connection.nowMillis();
  private boolean closed;

  /** The listener is given a partition whose leader has changed, with no lock held. */
  Leaders(
      ClusterMap cluster,
      Credentials credentials,
      UnaryOperator<String> route,
      IntConsumer onNewLeader) {
    this.cluster = cluster;
    this.credentials = credentials;
    this.route = route;
    this.onNewLeader = onNewLeader;
    this.id = requireNonNull(cluster.replication()).id();
    this.leaders = new String[cluster.partitions()];
    this.terms = new long[cluster.partitions()];
  }

  /** Asks these members from now on, and no others. */
  synchronized void poll(List<String> members) {
    for (String member : List.copyOf(pollers.keySet())) {
      if (!members.contains(member)) {
        requireNonNull(pollers.remove(member)).stop();
      }
    }
    for (String member : members) {
      if (!closed && !pollers.containsKey(member)) {
        MemberPoller poller = new MemberPoller(this, member, credentials);
        pollers.put(member, poller);
        poller.start();
      }
    }
  }

  synchronized @Nullable String leaderOf(int partition) {
    return leaders[partition];
  }

  Address dial(String member) {
    return Address.parse(route.apply(member));
  }

  /** Has the members asked at once, and again and again for a moment. */
  void search() {
    boolean wasSearching = isSearching();
    searchUntilMillis = Connection.nowMillis() + SEARCH_MILLIS;
    if (!wasSearching) {
      synchronized (this) {
        pollers.values().forEach(MemberPoller::wake);
      }
    }
  }

  boolean isSearching() {
    return Connection.nowMillis() < searchUntilMillis;
  }

  /**
   * Throws unless a member of this cluster has answered. The right one may yet take its address.
   */
  synchronized MemberReport check(TWelcome welcome) throws IOException {
    if (welcome.member == null || welcome.getAddressesSize() != cluster.partitions()) {
      throw new IOException("the server there belongs to another cluster");
    }
    MemberReport report = MemberReports.decode(welcome.member);
    if (report.cluster().isEmpty()) {
      throw new IOException("it waits for the other members, to form the cluster");
    }
    if (!id.isEmpty() && !id.equals(report.cluster())) {
      throw new IOException("the server there belongs to another cluster");
    }
    if (!cluster.engine().name().equals(welcome.engine)) {
      throw new IOException(
          "it runs the engine " + welcome.engine + ", not " + cluster.engine().name());
    }
    id = report.cluster();
    return report;
  }

  /** Takes in what a member has said. */
  void learn(TWelcome welcome) throws IOException {
    MemberReport report = check(welcome);
    List<Integer> moved = new ArrayList<>(0);
    synchronized (this) {
      if (report.rosterVersion() > rosterVersion) {
        rosterVersion = report.rosterVersion();
        groups = report.groups();
        poll(report.members());
      }
      for (int partition = 0; partition < leaders.length; partition++) {
        MemberReport.Group group = report.groups().get(partition);
        if (group.leads() && group.term() > terms[partition]) {
          terms[partition] = group.term();
          leaders[partition] = report.address();
          moved.add(partition);
        }
      }
    }
    moved.forEach(onNewLeader::accept);
  }

  /** Which members that hold the partition are missing, and why; null if none is. */
  synchronized @Nullable String troubleOf(int partition) {
    List<String> holders =
        groups.isEmpty()
            ? List.copyOf(pollers.keySet())
            : groups.get(partition).replicas().stream()
                .map(MemberReport.Replica::address)
                .distinct()
                .toList();
    StringJoiner missing = new StringJoiner(", ");
    for (String holder : holders) {
      MemberPoller poller = pollers.get(holder);
      String error = poller == null ? null : poller.error();
      if (error != null) {
        missing.add(holder + " (" + error + ")");
      }
    }
    return missing.length() == 0
        ? null
        : "it needs a majority of its " + holders.size() + " members, and misses " + missing;
  }

  /** Has the threads end, and returns them. */
  synchronized List<Thread> close() {
    List<Thread> threads = pollers.values().stream().map(MemberPoller::thread).toList();
    closed = true;
    poll(List.of());
    return threads;
  }
}
