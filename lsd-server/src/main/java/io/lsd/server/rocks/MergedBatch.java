package io.lsd.server.rocks;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What consecutive batches do to the keys: they delete the ranges, and then write the data. A hot
 * key is in every batch, and only its last value needs to reach the disk.
 */
record MergedBatch(List<Span> ranges, Map<EncodedKey, Versioned> data) {
  /** One for all the batches, and a further one from each that deletes ranges. */
  static List<MergedBatch> of(List<Batch> batches) {
    List<MergedBatch> merged = new ArrayList<>(1);
    int start = 0;
    for (int end = 1; end <= batches.size(); end++) {
      if (end == batches.size() || !batches.get(end).ranges().isEmpty()) {
        merged.add(
            new MergedBatch(batches.get(start).ranges(), latestData(batches.subList(start, end))));
        start = end;
      }
    }
    return merged;
  }

  private static Map<EncodedKey, Versioned> latestData(List<Batch> batches) {
    if (batches.size() == 1) {
      return batches.get(0).data();
    }
    int changes = 0;
    for (Batch batch : batches) {
      changes += batch.data().size();
    }
    Map<EncodedKey, Versioned> latest = new LinkedHashMap<>(2 * changes);
    batches.forEach(batch -> latest.putAll(batch.data()));
    return latest;
  }
}
