package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.Replica;
import io.lsd.server.owner.PartitionThreads;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Chooses successors, and gives up the partitions that this member should not lead. Thread-safe.
 */
final class Handovers {
  private static final long LONGEST_PAUSE_MILLIS = 120_000;

  /** The handovers of a partition to one run of a member. Each means that the last did not hold. */
  private record Tries(String successor, long run, int count, long lastMillis) {
    long nextMillis() {
      return lastMillis
          + Math.min(LONGEST_PAUSE_MILLIS, ((1L << Math.min(count - 1, 10)) - 1) * 1000);
    }
  }

  private final Replicas replicas;
  private final Fitness fitness;
  private final Contacts contacts;
  private final Map<Integer, Tries> tries = new ConcurrentHashMap<>();

  Handovers(Replicas replicas, Fitness fitness, Contacts contacts) {
    this.replicas = replicas;
    this.fitness = fitness;
    this.contacts = contacts;
  }

  /** Whether the voter with this id is fit to lead in the replica's place. */
  boolean mayLead(Replica replica, String successor) {
    Map<String, String> voters = replica.voters().addresses();
    String member = voters.get(successor);
    return member != null && fitness.mayLead(member, replica.partition(), voters.values());
  }

  /** Whether it may be handed the partition merely to even out the load. */
  boolean mayRelieve(Replica replica, String successor) {
    return mayLead(replica, successor)
        && earlier(replica, successor)
            .map(before -> Clock.nowMillis() >= before.nextMillis())
            .orElse(true);
  }

  /** It has been, whatever came of that. */
  void relieved(Replica replica, String successor) {
    int count = earlier(replica, successor).map(Tries::count).orElse(0) + 1;
    tries.put(
        replica.partition(),
        new Tries(successor, run(replica, successor), count, Clock.nowMillis()));
  }

  private Optional<Tries> earlier(Replica replica, String successor) {
    return Optional.ofNullable(tries.get(replica.partition()))
        .filter(
            before ->
                before.successor().equals(successor)
                    && before.run() == run(replica, successor)
                    && Clock.nowMillis() - before.lastMillis() < 2 * LONGEST_PAUSE_MILLIS);
  }

  private long run(Replica replica, String successor) {
    return Optional.ofNullable(replica.voters().addresses().get(successor))
        .flatMap(contacts::latest)
        .map(answer -> requireNonNull(answer.state()).latestRun().token())
        .orElse(0L);
  }

  /** Passes on what it is not fit to lead, as far as others are. Open snapshots do not delay it. */
  void giveUpIfUnfit() {
    for (Replica replica : led()) {
      String fault =
          fitness.isDamaged(replica.partition()) ? "its store here is damaged" : fitness.ownFault();
      if (fault != null) {
        fitSuccessor(replica)
            .ifPresent(
                successor ->
                    replica.handOver(successor, "this member is not fit to lead, since " + fault));
      }
    }
  }

  /** Passes on all that it leads, to an unfit member if there is no other. */
  void giveUpAll() {
    List<Thread> threads =
        led().stream()
            .map(
                replica ->
                    PartitionThreads.daemon(
                        "lsd-handover",
                        () ->
                            fitSuccessor(replica)
                                .or(() -> replica.voters().bestSuccessor(id -> true))
                                .ifPresent(
                                    successor ->
                                        replica.handOver(successor, "this member is stopping"))))
            .toList();
    threads.forEach(Thread::start);
    threads.forEach(PartitionThreads::join);
  }

  private List<Replica> led() {
    return replicas.all().stream().filter(replica -> replica.leadership() != null).toList();
  }

  private Optional<String> fitSuccessor(Replica replica) {
    return replica.voters().bestSuccessor(id -> mayLead(replica, id));
  }
}
