package io.lsd.server.directory;

import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.records.DecisionRecord;
import io.lsd.twopc.records.VoteRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Settles the transactions that were prepared when a server stopped, as its next start would. One
 * that its home has committed was acknowledged, though its writes here are only in its vote.
 */
final class InDoubt {
  private static final int KEYS_NAMED = 5;

  private record Vote(int partition, VoteRecord record) {}

  private final List<Vote> votes = new ArrayList<>();
  private final Map<CommitId, DecisionRecord> decisions = new HashMap<>();

  /** Takes note of one of a partition's records. */
  void add(int partition, byte[] name, byte[] content) {
    if (name[0] == VoteRecord.KIND) {
      votes.add(new Vote(partition, VoteRecord.decode(name, content)));
    } else if (name[0] == DecisionRecord.KIND) {
      DecisionRecord decision = DecisionRecord.decode(name, content);
      decisions.put(decision.id(), decision);
    }
  }

  /** The partition's votes that have committed. It warns of each whose home is not at hand. */
  Unapplied committedOn(int partition, Set<Integer> atHand, Consumer<String> warnings) {
    Unapplied unapplied = new Unapplied();
    for (Vote vote : votes.stream().filter(each -> each.partition == partition).toList()) {
      VoteRecord record = vote.record;
      DecisionRecord decided = decisions.get(record.id());
      Decision decision = decided == null ? null : decided.decisions().get(partition);
      if (decision != null && decision.vote() == record.vote().vote()) {
        unapplied.add(record, decision, System.currentTimeMillis());
      } else if (!atHand.contains(record.id().home())) {
        warn(vote, warnings);
      }
    }
    return unapplied;
  }

  private static void warn(Vote vote, Consumer<String> warnings) {
    VoteRecord record = vote.record;
    List<String> keys = record.written();
    if (!keys.isEmpty()) {
      warnings.accept(
          "partition-%d: transaction %s is in doubt and left out; if partition %d committed it, these keys lack its writes: %s%s"
              .formatted(
                  vote.partition,
                  record.id(),
                  record.id().home(),
                  String.join(", ", keys.subList(0, Math.min(keys.size(), KEYS_NAMED))),
                  keys.size() > KEYS_NAMED ? " and " + (keys.size() - KEYS_NAMED) + " more" : ""));
    }
  }
}
