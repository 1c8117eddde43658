package io.lsd.server.rocks;

import io.lsd.cc.store.Batch;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.data.SpanMap;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What consecutive batches do to the keys: they delete the ranges, and then write the data. A hot
 * key is in every batch, and only its last value needs to reach the disk.
 *
 * @param ranges they do not overlap
 */
public record MergedBatch(List<Span> ranges, Map<EncodedKey, Versioned> data) {
  public static MergedBatch of(List<Batch> batches) {
    List<Span> ranges = new ArrayList<>(0);
    batches.forEach(batch -> ranges.addAll(batch.ranges()));
    return new MergedBatch(ranges.isEmpty() ? ranges : Span.union(ranges), latestData(batches));
  }

  private static Map<EncodedKey, Versioned> latestData(List<Batch> batches) {
    if (batches.size() == 1) {
      return batches.get(0).data();
    }
    int changes = batches.get(0).data().size();
    SpanMap lastDeletedBy = new SpanMap();
    for (int index = 1; index < batches.size(); index++) {
      changes += batches.get(index).data().size();
      for (Span range : batches.get(index).ranges()) {
        lastDeletedBy.put(range, index);
      }
    }
    Map<EncodedKey, Versioned> latest = new LinkedHashMap<>(2 * changes);
    for (int index = 0; index < batches.size(); index++) {
      for (Map.Entry<EncodedKey, Versioned> change : batches.get(index).data().entrySet()) {
        if (lastDeletedBy.get(change.getKey()) <= index) {
          latest.put(change.getKey(), change.getValue());
        }
      }
    }
    return latest;
  }
}
