package io.lsd.raft.rig;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.cc.store.Batch;
import io.lsd.raft.log.ChangeSeries;
import io.lsd.raft.replica.Insides;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.server.rocks.ReplicaStore;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * Has every replica that believes itself the leader write and confirm, and checks the answers
 * against what later leaders find in their stores. Thread-safe.
 */
final class History {
  /** The numbers of all terms count up together. */
  private record Write(long term, int number, int bytes) {
    byte[] name() {
      return (ReplicaStore.OWN_RECORD + "rig-" + number).getBytes(UTF_8);
    }

    byte[] content() {
      byte[] content = new byte[bytes];
      new SplittableRandom(number).nextBytes(content);
      return content;
    }
  }

  private final Journal journal;
  private final SplittableRandom random;
  private final List<Write> proposed = new ArrayList<>();
  private final Set<Write> acknowledged = new HashSet<>();
  private final NavigableMap<Long, Leadership> leaderships = new TreeMap<>();

  /** What the leader of each term had before its first write. */
  private final NavigableMap<Long, Set<Write>> inherited = new TreeMap<>();

  private int latestAcknowledged = -1;

  History(Journal journal, SplittableRandom random) {
    this.journal = journal;
    this.random = random;
  }

  synchronized int nextNumber() {
    return proposed.size();
  }

  synchronized boolean hasAcknowledged(int leastNumber) {
    return latestAcknowledged >= leastNumber;
  }

  /** Has it write or confirm once, if it leads. */
  synchronized void use(Node node, Replica replica) {
    Leadership leadership = replica.leadership();
    if (leadership == null) {
      return;
    }
    long term = leadership.term();
    Leadership known = leaderships.putIfAbsent(term, leadership);
    if (known == null) {
      journal.note("%s leads term %d", node, term);
      journal.count("terms");
      List<Write> earlier = List.copyOf(proposed);
      leadership
          .hosted()
          .eventLoop()
          .execute(() -> inherit(term, held(earlier, name -> Insides.record(replica, name))));
    } else if (!known.equals(leadership)) {
      journal.violation("term %d has two partitions", term);
    }
    Batch batch = new Batch();
    Runnable whenApplied;
    if (random.nextInt(4) == 0) {
      long latest = leaderships.lastKey();
      whenApplied = () -> confirmed(term, latest);
    } else {
      int bytes =
          random.nextInt(500) == 0 ? ChangeSeries.PIECE_BYTES + 100 : random.nextInt(1, 200);
      Write write = new Write(term, proposed.size(), bytes);
      proposed.add(write);
      batch.records().add(new Batch.RecordChange(write.name(), write.content()));
      whenApplied = () -> acknowledge(write);
    }
    boolean reads = random.nextInt(20) == 0;
    leadership
        .hosted()
        .eventLoop()
        .execute(
            () -> {
              Insides.write(leadership, batch, whenApplied);
              if (reads) {
                node.disk.read();
              }
            });
  }

  private void confirmed(long term, long latestTermBefore) {
    journal.count("confirmations");
    if (latestTermBefore > term) {
      journal.violation(
          "the leader of term %d was confirmed after term %d had begun", term, latestTermBefore);
    }
  }

  private synchronized void acknowledge(Write write) {
    journal.count("acknowledged batches");
    acknowledged.add(write);
    latestAcknowledged = Math.max(latestAcknowledged, write.number());
    inherited.tailMap(write.term(), false).forEach((term, held) -> require(write, term, held));
  }

  private synchronized void inherit(long term, List<Write> found) {
    Set<Write> held = new HashSet<>(found);
    inherited.put(term, held);
    acknowledged.stream()
        .filter(write -> write.term() < term)
        .forEach(write -> require(write, term, held));
    Map.Entry<Long, Set<Write>> before = inherited.lowerEntry(term);
    if (before != null && !held.containsAll(before.getValue())) {
      journal.violation("term %d lacks batches that term %d could read", term, before.getKey());
    }
  }

  private void require(Write write, long term, Set<Write> held) {
    if (!held.contains(write)) {
      journal.violation("%s was acknowledged, and the leader of term %d lacks it", write, term);
    }
  }

  private List<Write> held(List<Write> writes, UnaryOperator<byte[]> store) {
    List<Write> held = new ArrayList<>();
    for (Write write : writes) {
      byte[] content = store.apply(write.name());
      if (content != null) {
        held.add(write);
        if (!Arrays.equals(content, write.content())) {
          journal.violation("%s has changed", write);
        }
      }
    }
    return held;
  }

  /** In the end each store has a beginning of one history, which has all that was acknowledged. */
  synchronized void checkStores(List<ReplicaStore> stores) {
    proposed.sort(Comparator.comparingLong(Write::term));
    List<List<Write>> all = stores.stream().map(store -> held(proposed, store::record)).toList();
    List<Write> longest = all.stream().max(Comparator.comparing(List::size)).orElseThrow();
    if (!new HashSet<>(longest).containsAll(acknowledged)) {
      journal.violation("no store has all that was acknowledged");
    }
    if (!all.stream().allMatch(held -> held.equals(longest.subList(0, held.size())))) {
      journal.violation("two stores have different histories");
    }
  }
}
