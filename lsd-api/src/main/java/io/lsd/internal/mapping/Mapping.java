package io.lsd.internal.mapping;

import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import org.jspecify.annotations.Nullable;

/** How the objects of one Java type are stored and read back. Thread-safe. */
interface Mapping {
  /** The object is checked, because an unchecked cast can put anything into a typed list. */
  EncodedValue store(@Nullable Object source, Place place);

  Object load(Value value, Place place);
}
