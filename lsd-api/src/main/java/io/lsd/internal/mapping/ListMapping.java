package io.lsd.internal.mapping;

import io.lsd.api.Value;
import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link List} as a list. */
record ListMapping(Mapping elements) implements Mapping {
  @Override
  public EncodedValue store(@Nullable Object source, Place place) {
    List<?> list = place.expect(List.class, source);
    place.checkDepth();
    List<EncodedValue> stored = new ArrayList<>();
    long leastBytes = 0;
    for (Object element : list) {
      EncodedValue value = elements.store(element, place.element(stored.size()));
      leastBytes += value.bytes().length;
      place.checkSize(leastBytes);
      stored.add(value);
    }
    return place.storing(() -> Containers.from(stored));
  }

  @Override
  public Object load(Value value, Place place) {
    List<Object> loaded = new ArrayList<>();
    for (Value element : place.reading(value::asList)) {
      loaded.add(elements.load(element, place.element(loaded.size())));
    }
    return Collections.unmodifiableList(loaded);
  }
}
