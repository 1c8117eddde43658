package io.lsd.verify.live;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.cc.Directive;
import io.lsd.cc.history.Results;
import io.lsd.client.history.StoredCommit;
import io.lsd.tools.archive.Moment;
import io.lsd.tools.backup.Export;
import io.lsd.tools.progress.Progress;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;

/** Replays a history in memory, and keeps the state at random moments as an export. */
final class ReplayedStates {
  @SuppressWarnings("ArrayRecordComponent") // States are never compared.
  record State(Moment moment, byte[] export, int expiries) {}

  private final TreeMap<Key, Entry> entries = new TreeMap<>();
  private final TreeMap<Key, Directive.Expire> expiries = new TreeMap<>();
  private final List<State> states = new ArrayList<>();
  private final int wanted;
  private final Random random;
  private final Progress quiet;
  private Instant latestWall = Instant.EPOCH;
  private int candidates;

  ReplayedStates(int wanted, Random random, Progress quiet) {
    this.wanted = wanted;
    this.random = random;
    this.quiet = quiet;
  }

  /** Each commit that is eligible has the same chance to be among those picked in the end. */
  void apply(StoredCommit commit, boolean eligible) throws IOException {
    int place = eligible ? random.nextInt(++candidates) : wanted;
    boolean picked = place < wanted;
    boolean byDate = picked && commit.wallTime().isAfter(latestWall) && random.nextBoolean();
    if (byDate) {
      keep(place, new Moment.At(commit.wallTime().minusNanos(1_000)));
    }
    apply(commit.results());
    latestWall = commit.wallTime().isAfter(latestWall) ? commit.wallTime() : latestWall;
    if (picked && !byDate) {
      keep(place, new Moment.AtCursor(commit.position(), true));
    }
  }

  private void apply(Results results) {
    results.ranges().forEach(range -> entries.keySet().removeIf(range::contains));
    results.ranges().forEach(range -> expiries.keySet().removeIf(range::contains));
    results
        .writes()
        .forEach(
            (key, value) -> {
              if (value.isAbsent()) {
                entries.remove(key);
                expiries.remove(key);
              } else {
                entries.put(key, new Entry(key, value));
              }
            });
    results
        .expiries()
        .forEach((key, next) -> expiries.compute(key, (same, old) -> next.orElse(null)));
  }

  private void keep(int place, Moment moment) throws IOException {
    State state = new State(moment, export(), expiries.size());
    if (states.size() < wanted) {
      states.add(state);
    } else {
      states.set(place, state);
    }
  }

  byte[] export() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Export.toStream(
        new Export.Data(entries.values().iterator(), expiries.entrySet().iterator()), out, quiet);
    return out.toByteArray();
  }

  List<State> states() {
    return states;
  }

  int candidates() {
    return candidates;
  }
}
