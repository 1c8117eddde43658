package io.lsd.internal.mapping;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Lazy;
import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The entry to this package: finds the mapping of a class, and keeps those of records. */
public final class Mappings {
  private static final ClassValue<Mapping> OF_RECORDS =
      new ClassValue<>() {
        @Override
        protected Mapping computeValue(Class<?> type) {
          return new Declarations().mapping(type, Place.root(type.getSimpleName()));
        }
      };

  /** Outside a record nothing declares what a list or map holds, so each object's class decides. */
  private static final Mapping UNDECLARED =
      new Mapping() {
        @Override
        public EncodedValue store(@Nullable Object source, Place place) {
          return ofObject(place.expect(Object.class, source), place).store(source, place);
        }

        @Override
        public Object load(Value value, Place place) {
          return value;
        }
      };

  private Mappings() {}

  /** See {@link Value#from}. */
  public static Value store(@Nullable Object source) {
    String name = source instanceof Record ? source.getClass().getSimpleName() : "value";
    return UNDECLARED.store(source, Place.root(name));
  }

  /** See {@link Value#as}. */
  @SuppressWarnings("unchecked") // Class.cast would refuse the box of a primitive.
  public static <T> T load(Value value, Class<T> type) {
    requireNonNull(type, "the type is null");
    Place place = Place.root(type.isRecord() ? type.getSimpleName() : "value");
    if (type == List.class || type == Map.class) {
      throw new IllegalArgumentException(
          "the class of a list or map does not say what it holds: use asList or asRecord, and"
              + " then as on each member");
    }
    return (T) ofClass(type, place).load(value, place);
  }

  private static Mapping ofObject(Object source, Place place) {
    if (source instanceof List) {
      return new ListMapping(UNDECLARED);
    } else if (source instanceof Map) {
      return new MapMapping(UNDECLARED);
    } else if (source instanceof EncodedValue) {
      return ofClass(Value.class, place);
    } else if (source instanceof Enum<?> constant) {
      return ofClass(constant.getDeclaringClass(), place);
    } else if (source instanceof Lazy) {
      throw place.cannotStore("it is a future; start from LazyValue.of and use with or append");
    }
    return ofClass(source.getClass(), place);
  }

  private static Mapping ofClass(Class<?> type, Place place) {
    return type.isRecord() ? OF_RECORDS.get(type) : Declarations.simple(type, place);
  }
}
