package io.lsd.cc.step;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.List;
import java.util.Set;

/** Hears of each commit that a partition applies, before it is synced. */
public interface WriteListener {
  /** The deleted ranges are in order, and apart from each other. */
  void written(Set<EncodedKey> keys, List<Span> ranges);
}
