package io.lsd.internal.mapping;

import io.lsd.api.Value;
import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedValue;
import org.jspecify.annotations.Nullable;

/** A {@link Value} as itself. */
record ValueMapping() implements Mapping {
  @Override
  public EncodedValue store(@Nullable Object source, Place place) {
    if (!(place.expect(Value.class, source) instanceof EncodedValue value)) {
      throw place.cannotStore("a Value must come from the store or from Value's own factories");
    }
    return place.storing(() -> Containers.nested(value, place.depth()));
  }

  @Override
  public Object load(Value value, Place place) {
    return value;
  }
}
