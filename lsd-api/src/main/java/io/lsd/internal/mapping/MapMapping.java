package io.lsd.internal.mapping;

import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A {@link Map} with string keys as a record. */
record MapMapping(Mapping values) implements Mapping {
  @Override
  public EncodedValue store(@Nullable Object source, Place place) {
    Map<?, ?> map = place.expect(Map.class, source);
    FieldCollector fields = new FieldCollector(place);
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      Object key = entry.getKey();
      if (!(key instanceof String name)) {
        throw place.cannotStore(
            "a map's keys must be strings, not "
                + (key == null ? "null" : key.getClass().getName()));
      }
      fields.put(name, values.store(entry.getValue(), place.entry(name)));
    }
    return fields.toRecord();
  }

  @Override
  public Object load(Value value, Place place) {
    Map<String, Object> loaded = new LinkedHashMap<>();
    place
        .reading(value::asRecord)
        .forEach((name, field) -> loaded.put(name, values.load(field, place.entry(name))));
    return Collections.unmodifiableMap(loaded);
  }
}
