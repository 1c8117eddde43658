package io.lsd.twopc.coordinator;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The participants of one attempt, and their votes. Guarded by the attempt's monitor.
 *
 * <p>Only the client can make the home commit, so until it has asked for that, or once the home has
 * refused, it may abort the participants by itself.
 */
final class Votes {
  private final Coordinator coordinator;
  private final CommitId id;
  private final Set<Integer> asked = new TreeSet<>();
  private final Map<Integer, Long> votes = new TreeMap<>();

  /** What each participant that writes will get with the decision. */
  private final Map<Integer, List<Expr>> writers = new TreeMap<>();

  Votes(Coordinator coordinator, CommitId id) {
    this.coordinator = coordinator;
    this.id = id;
  }

  /** Notes a participant, and returns its vote from the round before, or 0. */
  long ask(int partition, Part part) {
    asked.add(partition);
    if (!part.writes.isEmpty()) {
      writers.putIfAbsent(partition, part.imports());
    }
    return votes.getOrDefault(partition, 0L);
  }

  void voted(int partition, long vote) {
    votes.put(partition, vote);
  }

  List<Integer> participants() {
    return List.copyOf(asked);
  }

  boolean isEmpty() {
    return asked.isEmpty();
  }

  /** The participants that the home must tell of a commit, with their values added as nodes. */
  List<Request.Voter> voters(ProgramBuilder program) {
    List<Request.Voter> voters = new ArrayList<>(writers.size());
    writers.forEach(
        (partition, imports) ->
            voters.add(
                new Request.Voter(
                    partition,
                    requireNonNull(votes.get(partition)),
                    imports.stream().map(program::add).toList())));
    return voters;
  }

  /** After a commit: to a participant that only read, an abort means the same, and costs less. */
  void releaseReaders() {
    for (int partition : asked) {
      if (!writers.containsKey(partition)) {
        abort(partition);
      }
    }
  }

  void abortAll() {
    asked.forEach(this::abort);
  }

  void abort(int partition) {
    Decision abort = Decision.abort(coordinator.seen.greatest());
    coordinator.background.send(partition, new Request.Finish(id, abort));
  }
}
