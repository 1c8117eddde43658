package io.lsd.server.directory;

import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.cc.Changes;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.SpanMap;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.records.VoteRecord;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** What committed transactions had yet to do on one partition. Their locks kept them apart. */
final class Unapplied {
  private final SpanMap deletedRanges = new SpanMap();
  private final Set<Key> written = new HashSet<>();
  private final Set<Key> expiryChanged = new HashSet<>();
  private final Map<Key, Value> values = new TreeMap<>();
  private final Map<Key, Directive.Expire> expiries = new TreeMap<>();

  /** A duration counts from now, as it would if the partition applied the vote now. */
  void add(VoteRecord vote, Decision decision, long nowMillis) {
    List<EncodedValue> decided = decision.values();
    Changes riders = Changes.net(decision.riders());
    vote.effects().ranges().forEach(range -> deletedRanges.put(range, 1));
    Map<EncodedKey, EncodedValue> writes = new HashMap<>(vote.writes());
    writes.putAll(riders.writes());
    vote.deferred()
        .forEach(
            (key, index) -> {
              if (index < decided.size()) {
                writes.put(key, decided.get(index));
              }
            });
    Map<EncodedKey, Effects.ExpiryChange> changes =
        vote.effects().then(riders.effects()).lastChanges(decided);
    written.addAll(writes.keySet());
    expiryChanged.addAll(changes.keySet());
    writes.forEach(
        (key, value) -> {
          if (value.isAbsent()) {
            expiryChanged.add(key);
            return;
          }
          values.put(key, value);
          Effects.ExpiryChange change = changes.get(key);
          Directive.Expire expiry = change == null ? null : change.expiry();
          if (expiry != null) {
            expiries.put(
                key, new Directive.Expire(expiry.dueMillis(nowMillis), true, expiry.action()));
          }
        });
  }

  boolean hidesValue(Key stored) {
    return written.contains(stored) || isInDeletedRange(stored);
  }

  boolean hidesExpiry(Key stored) {
    return expiryChanged.contains(stored) || isInDeletedRange(stored);
  }

  private boolean isInDeletedRange(Key key) {
    return deletedRanges.get((EncodedKey) key) > 0;
  }

  Iterator<Map.Entry<Key, Value>> values() {
    return values.entrySet().iterator();
  }

  Iterator<Map.Entry<Key, Directive.Expire>> expiries() {
    return expiries.entrySet().iterator();
  }
}
