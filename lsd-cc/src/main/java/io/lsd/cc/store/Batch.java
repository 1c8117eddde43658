package io.lsd.cc.store;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Changes that become durable all together or not at all. It does not change once handed over. */
public final class Batch {
  /**
   * A change to one of the partition's own records, which live apart from the users' keys.
   *
   * @param content null to delete the record
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared; a copy would only cost.
  public record RecordChange(byte[] name, byte @Nullable [] content) {}

  private final List<Span> ranges = new ArrayList<>(0);
  private final Map<EncodedKey, Versioned> data = new LinkedHashMap<>();
  private final List<RecordChange> records = new ArrayList<>();
  final List<Runnable> whenSynced = new ArrayList<>();
  long weightBytes;

  /** The number that the store gave the last range delete in it, or 0. */
  long lastRangeDelete;

  /** The keys in these are deleted before the data is written. */
  public List<Span> ranges() {
    return ranges;
  }

  /** The new value of each key; an absent one deletes. */
  public Map<EncodedKey, Versioned> data() {
    return data;
  }

  /** To be applied in order. */
  public List<RecordChange> records() {
    return records;
  }

  /** About the size of its values and records. */
  public long weightBytes() {
    return weightBytes;
  }

  boolean isEmpty() {
    return ranges.isEmpty() && data.isEmpty() && records.isEmpty();
  }
}
