package io.lsd.internal.mapping;

import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Text;
import java.util.HashMap;
import java.util.Map;

/** Gathers the fields of a record, and gives up as soon as they are too large for one. */
final class FieldCollector {
  private final Map<String, EncodedValue> fields = new HashMap<>();
  private final Place place;
  private long leastBytes;

  FieldCollector(Place place) {
    place.checkDepth();
    this.place = place;
  }

  void put(String name, EncodedValue value) {
    if (fields.put(name, value) != null) {
      throw place.cannotStore("it has the key " + Text.excerpt(name) + " twice");
    }
    leastBytes += (long) name.length() + value.bytes().length;
    place.checkSize(leastBytes);
  }

  EncodedValue toRecord() {
    return place.storing(() -> Containers.from(fields));
  }
}
