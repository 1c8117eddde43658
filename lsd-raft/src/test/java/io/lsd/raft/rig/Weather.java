package io.lsd.raft.rig;

import io.lsd.raft.peer.Clock;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/**
 * Draws the fate of each call. Each link has a stream of draws for each kind of call, so a seed
 * gives the same fates whatever the other links do. Thread-safe.
 */
final class Weather {
  /** Longer than a caller waits, so that its next call can overtake. */
  private static final int LATEST_MILLIS = 2500;

  record Link(Node from, Node to) {}

  /**
   * @param resets whether a loss breaks the connection, or else is silent
   * @param againMillis when a copy of the call arrives; 0 for never
   * @param gapMillis how far a call in ambush arrives ahead of the vote that it has waited for
   */
  record Fate(
      int callMillis,
      boolean losesCall,
      int replyMillis,
      boolean losesReply,
      boolean resets,
      int againMillis,
      int gapMillis) {}

  /** The share of calls that meet trouble. */
  volatile double trouble;

  /** The same for votes, handovers and changes of configuration. */
  volatile double aimedTrouble;

  /** Nothing travels this way. */
  final Set<Link> cuts = ConcurrentHashMap.newKeySet();

  /** Requests for a vote, and handovers, are late on these. */
  final Set<Link> slowElections = ConcurrentHashMap.newKeySet();

  /** Its entries wait, and arrive together with the next call that ends a term. */
  volatile Node ambusher;

  volatile Trap trap;

  private final Journal journal;
  private final Map<List<Integer>, SplittableRandom> streams = new ConcurrentHashMap<>();
  private final Map<Node, CompletableFuture<Void>> ambushes = new ConcurrentHashMap<>();

  Weather(Journal journal) {
    this.journal = journal;
  }

  /** What is late still arrives. */
  void calm() {
    trouble = 0;
    aimedTrouble = 0;
    cuts.clear();
    slowElections.clear();
    ambusher = null;
    trap = null;
  }

  Fate fate(Call call) {
    SplittableRandom stream =
        streams.computeIfAbsent(
            List.of(call.from().number, call.to().number, call.kind()),
            key -> new SplittableRandom(journal.seed * 1_000_003 + key.hashCode()));
    SplittableRandom random;
    synchronized (stream) {
      random = stream.split();
    }
    boolean aimed = call.isOfAnElection() || !call.configurations().isEmpty();
    int kind = random.nextDouble() < (aimed ? aimedTrouble : trouble) ? random.nextInt(7) : -1;
    int millis = 1 + random.nextInt(random.nextBoolean() ? LATEST_MILLIS : 200);
    if (call.isOfAnElection() && slowElections.contains(new Link(call.from(), call.to()))) {
      kind = 0;
      millis = random.nextInt(1000, LATEST_MILLIS);
    }
    if (kind >= 0) {
      journal.count(kind < 3 ? "late calls" : kind < 5 ? "lost calls" : "doubled calls");
    }
    return new Fate(
        kind == 0 || kind == 1 ? millis : 0,
        kind == 3,
        kind == 2 ? millis : 0,
        kind == 4,
        random.nextInt(3) > 0,
        kind >= 5 ? millis : 0,
        random.nextInt(30));
  }

  /** Returns when the call is due to arrive, or says that it is lost. */
  boolean letsThrough(Call call, Fate fate) {
    Trap set = trap;
    if (fate.losesCall()
        || (set != null && set.stops(call))
        || !crosses(call.from(), call.to(), fate)) {
      return false;
    }
    Rig.sleep(fate.callMillis());
    if (call.from().equals(ambusher) && call.hasEntries()) {
      ambushes
          .computeIfAbsent(call.to(), to -> new CompletableFuture<>())
          .copy()
          .completeOnTimeout(null, LATEST_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    } else if (call.endsATerm()) {
      CompletableFuture<Void> ambush = ambushes.remove(call.to());
      if (ambush != null) {
        journal.count("entries that met a vote");
        ambush.complete(null);
        Rig.sleep(fate.gapMillis());
      }
    }
    return true;
  }

  boolean letsReplyThrough(Call call, Fate fate) {
    Rig.sleep(fate.replyMillis());
    return !fate.losesReply() && crosses(call.to(), call.from(), fate);
  }

  /** TCP delivers what a short cut has held up. */
  private boolean crosses(Node from, Node to, Fate fate) {
    Link link = new Link(from, to);
    long endMillis = Clock.nowMillis() + (fate.resets() ? 0 : LATEST_MILLIS);
    while (cuts.contains(link) && Clock.nowMillis() < endMillis) {
      Rig.sleep(Rig.TICK_MILLIS);
    }
    return !cuts.contains(link);
  }
}
