package io.lsd.client.routing;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.ClusterMap;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.thrift.MemberReports;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Knows the members of a replicated cluster, and which of them leads each partition. Thread-safe.
 *
 * <p>Each member is asked on a thread of its own, so one that hangs delays no news from the others.
 * Only a member's word about itself counts, and the highest term wins for as long as its member
 * stands by it: terms and rosters go back when a whole cluster is restored. A wrong guess costs
 * time and nothing else, since a deposed leader gives no final answer.
 */
final class Leaders {
  /** How long the members are asked in quick succession after a partition has failed to answer. */
  private static final long SEARCH_MILLIS = 200;

  /** Keeps asking at one address. It calls {@link #learn} and {@link #review} with its news. */
  interface Informant {
    /** The last answer, or null if there is none yet or it has failed since. */
    @Nullable MemberReport report();

    /** Why the member is missing, or null if it is not known to be. */
    @Nullable Throwable failure();

    void wake();

    /** Has its thread end, and returns it. */
    Thread stop();
  }

  private final ClusterMap cluster;
  private final List<String> seeds;
  private final UnaryOperator<String> route;
  private final BiFunction<Leaders, String, Informant> startAsking;
  private final IntConsumer onNewLeader;
  private final Map<String, Informant> informants = new LinkedHashMap<>();
  private final @Nullable String[] leaders;
  private final long[] terms;

  private String id;

  /** Those of the highest roster so far, which a member that lags behind must not displace. */
  private List<String> highestMembers;

  private long highestVersion;

  /** The highest roster among the members that answered last. */
  private @Nullable MemberReport current;

  private volatile long searchUntilMillis = Connection.nowMillis();
  private boolean closed;

  /**
   * Asks nobody until the first {@link #review}.
   *
   * @param seeds where else to ask while no member answers
   * @param onNewLeader is given a partition whose leader has changed, with no lock held
   */
  Leaders(
      ClusterMap cluster,
      List<String> seeds,
      UnaryOperator<String> route,
      BiFunction<Leaders, String, Informant> startAsking,
      IntConsumer onNewLeader) {
    ClusterMap.Replication replication = requireNonNull(cluster.replication());
    this.cluster = cluster;
    this.seeds = seeds;
    this.route = route;
    this.startAsking = startAsking;
    this.onNewLeader = onNewLeader;
    this.id = replication.id();
    this.highestMembers = replication.members();
    this.leaders = new String[cluster.partitions()];
    this.terms = new long[cluster.partitions()];
  }

  /** Decides anew at which addresses to ask. */
  synchronized void review() {
    current =
        informants.values().stream()
            .map(Informant::report)
            .filter(Objects::nonNull)
            .max(Comparator.comparingLong(MemberReport::rosterVersion))
            .orElse(current);
    Set<String> wanted = new LinkedHashSet<>(highestMembers);
    if (current != null) {
      wanted.addAll(current.members());
    }
    if (wanted.stream().allMatch(member -> failureOf(member) != null)) {
      wanted.addAll(seeds);
    }
    for (String address : List.copyOf(informants.keySet())) {
      if (!wanted.contains(address)) {
        requireNonNull(informants.remove(address)).stop();
      }
    }
    if (!closed) {
      wanted.forEach(
          address -> informants.computeIfAbsent(address, one -> startAsking.apply(this, one)));
    }
  }

  private @Nullable Throwable failureOf(String address) {
    Informant informant = informants.get(address);
    return informant == null ? null : informant.failure();
  }

  /** Whether this is a member's own address, and not just a way to one. */
  synchronized boolean isMember(String address) {
    return highestMembers.contains(address)
        || (current != null && current.members().contains(address));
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
        informants.values().forEach(Informant::wake);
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
    MemberReport report = welcome.member == null ? null : MemberReports.decode(welcome.member);
    if (report != null && report.cluster().isEmpty()) {
      throw new IOException("it waits for the other members, to form the cluster");
    }
    if (report == null
        || welcome.getAddressesSize() != cluster.partitions()
        || !(id.isEmpty() || id.equals(report.cluster()))) {
      throw new ReplacedException("the server there belongs to another cluster");
    }
    if (!cluster.engine().name().equals(welcome.engine)) {
      throw new ReplacedException(
          "it runs the engine " + welcome.engine + ", not " + cluster.engine().name());
    }
    id = report.cluster();
    return report;
  }

  /** Takes in what a member of this cluster has said. */
  void learn(MemberReport report) {
    List<Integer> moved = new ArrayList<>(0);
    synchronized (this) {
      if (report.rosterVersion() >= highestVersion) {
        highestVersion = report.rosterVersion();
        highestMembers = report.members();
      }
      review();
      for (int partition = 0; partition < leaders.length; partition++) {
        MemberReport.Group group = report.groups().get(partition);
        boolean known =
            group.term() == terms[partition] && report.address().equals(leaders[partition]);
        if (group.leads()
            && !known
            && (group.term() > terms[partition] || !stillLeads(partition))) {
          terms[partition] = group.term();
          leaders[partition] = report.address();
          moved.add(partition);
        }
      }
    }
    moved.forEach(onNewLeader::accept);
  }

  private boolean stillLeads(int partition) {
    Informant informant = informants.get(leaders[partition]);
    MemberReport report = informant == null ? null : informant.report();
    return report != null
        && report.groups().get(partition).leads()
        && report.groups().get(partition).term() >= terms[partition];
  }

  /** Why waiting will not help: no member answers, and something else does. Else null. */
  synchronized @Nullable MismatchException mismatch() {
    MismatchException found = null;
    for (Map.Entry<String, Informant> entry : informants.entrySet()) {
      Throwable failure = entry.getValue().failure();
      if (failure == null) {
        return null;
      } else if (failure instanceof ReplacedException replaced) {
        found = replaced.at(entry.getKey());
      } else if (failure instanceof MismatchException && found == null) {
        found = new MismatchException("at " + entry.getKey() + ", " + failure.getMessage());
      }
    }
    return found;
  }

  /** Why the partition does not answer, given the last error on the way to it. */
  synchronized @Nullable String explain(int partition, @Nullable String lastError) {
    List<String> holders =
        current == null
            ? highestMembers
            : current.groups().get(partition).replicas().stream()
                .map(MemberReport.Replica::address)
                .distinct()
                .toList();
    List<String> missing = new ArrayList<>();
    for (String holder : holders) {
      Throwable failure = failureOf(holder);
      if (failure != null) {
        missing.add(holder + " (" + Connection.describe(failure) + ")");
      }
    }
    if (missing.isEmpty()) {
      return lastError;
    }
    String misses = "misses " + String.join(", ", missing);
    if (2 * missing.size() >= holders.size()) {
      return "it needs a majority of its " + holders.size() + " members, and " + misses;
    }
    return (lastError == null ? "" : lastError + "; ") + "this client " + misses;
  }

  /** Has the threads end, and returns them. */
  synchronized List<Thread> close() {
    closed = true;
    List<Thread> threads = informants.values().stream().map(Informant::stop).toList();
    informants.clear();
    return threads;
  }
}
