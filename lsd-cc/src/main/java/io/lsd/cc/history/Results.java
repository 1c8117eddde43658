package io.lsd.cc.history;

import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a transaction did, on one partition or on all, in the order in which it is replayed.
 *
 * @param wallMillis its home's wall clock
 * @param expiry whether an expiry made it
 * @param ranges deleted with their expiries; in order, and apart from each other
 * @param writes an absent value deletes the key and its expiry
 * @param expiries each key's new expiry with its absolute time, or none
 */
public record Results(
    long wallMillis,
    boolean expiry,
    List<Span> ranges,
    Map<EncodedKey, EncodedValue> writes,
    Map<EncodedKey, Optional<Directive.Expire>> expiries) {
  private static final int COMMIT = 0;
  private static final int EXPIRY = 1;
  private static final int RANGE = 2;
  private static final int WRITE = 3;
  private static final int EXPIRE = 4;
  private static final int PERSIST = 5;

  public boolean isEmpty() {
    return ranges.isEmpty() && writes.isEmpty() && expiries.isEmpty();
  }

  /** Only what lies in the span. */
  public Results within(Span span) {
    if (span.contains(Span.ALL)) {
      return this;
    }
    List<Span> clipped =
        ranges.stream()
            .map(range -> range.intersect(span))
            .filter(rest -> !rest.isEmpty())
            .toList();
    return new Results(wallMillis, expiry, clipped, within(span, writes), within(span, expiries));
  }

  private static <T> Map<EncodedKey, T> within(Span span, Map<EncodedKey, T> all) {
    Map<EncodedKey, T> inside = new LinkedHashMap<>(all);
    inside.keySet().removeIf(key -> !span.contains(key));
    return inside;
  }

  public byte[] encode() {
    ByteWriter out = new ByteWriter(16 + 48 * writes.size());
    out.put(expiry ? EXPIRY : COMMIT).putLong(wallMillis);
    for (Span range : ranges) {
      out.put(RANGE).putSized(range.from()).putSized(range.to());
    }
    for (Map.Entry<EncodedKey, EncodedValue> write : writes.entrySet()) {
      out.put(WRITE).putSized(write.getKey().bytes()).putSized(write.getValue().bytes());
    }
    for (Map.Entry<EncodedKey, Optional<Directive.Expire>> change : expiries.entrySet()) {
      out.put(change.getValue().isPresent() ? EXPIRE : PERSIST).putSized(change.getKey().bytes());
      if (change.getValue().isPresent()) {
        Directive.Expire next = change.getValue().get();
        out.putLong(next.millis());
        out.putSized(next.action() == null ? new byte[0] : next.action().bytes());
      }
    }
    return out.finish();
  }

  /**
   * Reads one encoding, or joins those of a transaction's parts that stand one after the other.
   * Each part has the same ranges, so replaying part by part would delete an earlier part's write.
   */
  public static Results decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    if (in.peek() != COMMIT && in.peek() != EXPIRY) {
      throw new MalformedException("an entry of the history lacks its beginning");
    }
    boolean expiry = in.get() == EXPIRY;
    long wallMillis = in.getLong();
    List<Span> ranges = new ArrayList<>(0);
    Map<EncodedKey, EncodedValue> writes = new LinkedHashMap<>();
    Map<EncodedKey, Optional<Directive.Expire>> expiries = new LinkedHashMap<>();
    while (in.hasMore()) {
      switch (in.get()) {
        case COMMIT, EXPIRY -> in.skip(Long.BYTES);
        case RANGE -> ranges.add(Span.decode(in.getSized(), in.getSized(), false));
        case WRITE -> writes.put(key(in), EncodedValue.decode(in.getSized()));
        case EXPIRE -> expiries.put(key(in), Optional.of(expire(in)));
        case PERSIST -> expiries.put(key(in), Optional.empty());
        default ->
            throw new MalformedException("an entry of the history has a change of an unknown kind");
      }
    }
    return new Results(
        wallMillis, expiry, ranges.isEmpty() ? List.of() : Span.union(ranges), writes, expiries);
  }

  private static EncodedKey key(ByteReader in) {
    return EncodedKey.decode(in.getSized());
  }

  private static Directive.Expire expire(ByteReader in) {
    long dueMillis = in.getLong();
    byte[] action = in.getSized();
    return new Directive.Expire(dueMillis, true, action.length == 0 ? null : Action.decode(action));
  }
}
