package io.lsd.cc;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction does beside giving keys their last values. The ranges are deleted before those
 * writes, and the expiries change after them; a key that is left deleted has none.
 *
 * @param ranges in order, and apart from each other
 * @param expiries in program order
 */
public record Effects(List<Span> ranges, List<ExpiryChange> expiries) {
  public static final Effects NONE = new Effects(List.of(), List.of());

  /** For a change that is certain. */
  public static final int ALWAYS = -1;

  /**
   * A key gets an expiry or, with null, loses it.
   *
   * @param deferred {@link #ALWAYS}, or the index of a value that comes with the decision: the key
   *     gets the expiry only if that is present, or loses it only if that is absent
   */
  public record ExpiryChange(EncodedKey key, Directive.@Nullable Expire expiry, int deferred) {}

  public boolean isEmpty() {
    return ranges.isEmpty() && expiries.isEmpty();
  }

  /** These, and then those of a resolve round, which has no ranges. */
  public Effects then(Effects later) {
    return new Effects(ranges, Stream.concat(expiries.stream(), later.expiries.stream()).toList());
  }

  /** The last change to each key's expiry, given the values that came with the decision. */
  public Map<EncodedKey, ExpiryChange> lastChanges(List<EncodedValue> decided) {
    if (expiries.isEmpty()) {
      return Map.of();
    }
    Map<EncodedKey, ExpiryChange> last = new LinkedHashMap<>();
    for (ExpiryChange change : expiries) {
      if (change.deferred == ALWAYS
          || (change.deferred < decided.size()
              && decided.get(change.deferred).isAbsent() == (change.expiry == null))) {
        last.put(change.key, change);
      }
    }
    return last;
  }
}
