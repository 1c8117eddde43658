package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Change;
import io.lsd.api.Value;
import io.lsd.cc.Directive;
import io.lsd.cc.store.Expiry;
import io.lsd.client.history.StoredCommit;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.verify.history.TurnChecker;
import io.lsd.verify.workload.Keys;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The keys and expiries that a base and the commits after it give. */
record Mirror(Map<EncodedKey, EncodedValue> values, Map<EncodedKey, Directive.Expire> expiries) {
  private static final double DAY_MILLIS = 86_400_000;

  Mirror() {
    this(new TreeMap<>(), new TreeMap<>());
  }

  /** What the disks hold. */
  static Mirror stored(World world) {
    Mirror stored = new Mirror();
    for (SimulatedServer server : world.servers()) {
      server
          .disk()
          .data()
          .forEach(
              (key, row) -> {
                if (!key.isReserved()) {
                  stored.values.put(key, row.value());
                  stored.putExpiry(key, server.disk().latest(Expiry.placeOf(key)));
                }
              });
    }
    return stored;
  }

  private void putExpiry(EncodedKey key, EncodedValue encoded) {
    Expiry expiry = Expiry.decode(encoded);
    if (expiry != null) {
      expiries.put(key, new Directive.Expire(expiry.dueMillis(), true, expiry.action()));
    }
  }

  void add(HistoryReply.Copied page) {
    page.values().forEach(row -> values.put(row.key(), row.value()));
    page.expiries().stream()
        .filter(row -> values.containsKey(row.key()))
        .forEach(row -> putExpiry(row.key(), row.value()));
  }

  /** Goes by the public changes, in their order, and takes only the actions from elsewhere. */
  void apply(StoredCommit commit) {
    for (Change change : commit.changes()) {
      if (change instanceof Change.RangeDelete delete) {
        values.keySet().removeIf(delete.range()::contains);
        expiries.keySet().removeIf(delete.range()::contains);
      } else if (change instanceof Change.Write write) {
        EncodedKey key = (EncodedKey) write.key();
        values.compute(key, (same, old) -> (EncodedValue) write.value().orElse(null));
        expiries.computeIfPresent(key, (same, old) -> write.value().isEmpty() ? null : old);
      } else if (change instanceof Change.Expiry expiry) {
        expiries.compute(
            (EncodedKey) expiry.key(),
            (key, old) -> requireNonNull(commit.results().expiries().get(key)).orElse(null));
      }
    }
  }

  /** A copy of what lies in the span. */
  Mirror within(Span span) {
    Mirror copy = new Mirror(new TreeMap<>(values), new TreeMap<>(expiries));
    copy.values.keySet().removeIf(key -> !span.contains(key));
    copy.expiries.keySet().removeIf(key -> !span.contains(key));
    return copy;
  }

  /** The workload's keys as its numbers, with their expiries as of that time. */
  TurnChecker.State numbered(long wallMillis) {
    Map<Integer, List<Long>> cells = new TreeMap<>();
    Map<Integer, List<Long>> days = new TreeMap<>();
    values.forEach(
        (key, value) -> {
          if (!Signatures.isSignature(key)) {
            List<Value> elements =
                value.type() == Value.Type.LIST ? value.asList() : List.of(value);
            cells.put(Keys.number(key), elements.stream().map(Value::asLong).toList());
          }
        });
    expiries.forEach(
        (key, expiry) ->
            days.put(
                Keys.number(key),
                List.of(Math.round((expiry.millis() - wallMillis) / DAY_MILLIS))));
    return new TurnChecker.State(cells, days);
  }
}
