package io.lsd.cc.store;

import io.lsd.internal.data.EncodedValue;

/**
 * A key's value with its version. Versions are never reused, so an equal version is an equal value.
 *
 * @param value the value, perhaps absent
 * @param version 0 if absent
 */
public record Versioned(EncodedValue value, long version) {
  public static final Versioned ABSENT = new Versioned(EncodedValue.ABSENT, 0);
}
