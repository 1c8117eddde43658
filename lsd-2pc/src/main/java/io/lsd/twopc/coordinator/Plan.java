package io.lsd.twopc.coordinator;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Directive;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.KnownValues;
import io.lsd.internal.expr.Sources;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Which partition gets what of a transaction, and whether a resolve round is required. */
final class Plan {
  /** The participants. */
  final Map<Integer, Part> parts = new TreeMap<>();

  /** The conditions that no one partition can evaluate, which the home checks. */
  final List<Draft.Answered> spanning = new ArrayList<>(0);

  /**
   * Which of the draft's writes, not counting range deletes, have to wait for the resolve round.
   */
  final BitSet late = new BitSet(0);

  /** Whether a future key failed to resolve already, so that the transaction cannot commit. */
  boolean doomed;

  private final Draft draft;
  private final ClusterMap cluster;
  private final Sources sources;
  private final KnownValues known;

  /** Where all the futures are. Mostly that is one place, and no expression needs looking at. */
  private int allSources = Sources.NONE;

  Plan(Draft draft, Holdings holdings, ClusterMap cluster) {
    this.draft = draft;
    this.cluster = cluster;
    this.known = new KnownValues(draft.known());
    this.sources = new Sources(draft.known(), cluster.partitions());
    holdings.tickets().keySet().forEach(this::part);
    for (EncodedKey key : draft.futures()) {
      int partition = cluster.partitionOf(key);
      part(partition).futures.add(key);
      allSources = Sources.join(allSources, partition);
    }
    if (!holdings.locked()) {
      draft.reads().forEach(read -> part(cluster.partitionOf(read.key())).reads.add(read));
      for (Draft.Answered condition : draft.conditions()) {
        int source = allSources == Sources.SEVERAL ? sources.of(condition.condition()) : allSources;
        (source < 0 ? spanning : part(source).conditions).add(condition);
      }
    }
    int targets = 0;
    for (Draft.Write write : draft.writes()) {
      if (write.directive() instanceof Directive.DeleteRange range) {
        placeRange(write, range.span().partition(cluster.partitions()));
      } else {
        late.set(targets++, !place(write));
      }
    }
    if (parts.size() > 1) {
      countNodes();
    }
  }

  /** Whether the commit takes a resolve round. */
  boolean resolves() {
    return !late.isEmpty() && !doomed;
  }

  Part part(int partition) {
    return parts.computeIfAbsent(partition, unused -> new Part());
  }

  /**
   * Gives the write to its partition, if the two conditions of the paper's Section 3.4 hold: the
   * partition is known, and the key depends on no future from elsewhere.
   */
  private boolean place(Draft.Write write) {
    FutureKey key = write.key();
    if (!key.isConstant() && !key.prefix().isGrouped() && cluster.partitions() > 1) {
      return sources.of(key) == Sources.NONE && placeResolved(write);
    }
    int target = cluster.partitionOf(key.prefix());
    boolean allLocal = isAt(target, allSources);
    if (!allLocal && !isAt(target, sources.of(key))) {
      return false;
    }
    Part part = part(target);
    part.deferred.set(part.writes.size(), !allLocal && !isAt(target, sources.of(write.value())));
    return part.writes.add(write);
  }

  private void placeRange(Draft.Write write, int only) {
    for (int partition = 0; partition < cluster.partitions(); partition++) {
      if (only < 0 || only == partition) {
        part(partition).writes.add(write);
      }
    }
  }

  private boolean placeResolved(Draft.Write write) {
    try {
      EncodedKey key = write.key().resolve(known);
      return place(new Draft.Write(FutureKey.of(key), write.value(), write.directive()));
    } catch (EvaluationException | LimitExceededException e) {
      doomed = true;
      return true;
    }
  }

  private static boolean isAt(int partition, int source) {
    return source == partition || source == Sources.NONE;
  }

  /** No partition sees all the nodes, so their limit is checked here, by visiting them. */
  private void countNodes() {
    draft.conditions().forEach(condition -> sources.of(condition.condition()));
    for (Draft.Requirement requirement : draft.requirements()) {
      sources.of(requirement.condition());
      if (requirement.detail() != null) {
        sources.of(requirement.detail());
      }
    }
    for (Draft.Write write : draft.writes()) {
      sources.of(write.key());
      sources.of(write.value());
    }
  }

  /**
   * The home keeps no lock across the network, so it is the most contended participant or, among
   * equals, the one with the most writes.
   */
  int chooseHome(HotKeys hotKeys) {
    int home = -1;
    long best = -1;
    for (Map.Entry<Integer, Part> entry : parts.entrySet()) {
      Part part = entry.getValue();
      long heat = parts.size() == 1 ? 0 : hotKeys.heat(part);
      long score = heat * Short.MAX_VALUE + Math.min(part.writes.size(), Short.MAX_VALUE - 1);
      if (score > best) {
        best = score;
        home = entry.getKey();
      }
    }
    return home;
  }
}
