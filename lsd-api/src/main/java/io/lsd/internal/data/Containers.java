package io.lsd.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.api.EvaluationException;
import io.lsd.api.Lazy;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Lists and records, worked on in their encoding. A list is its elements, each after its length; a
 * record is names and values in turn, each after its length, sorted by name.
 */
public final class Containers {
  private Containers() {}

  /** Converts what {@link Value#list} takes. */
  public static EncodedValue from(Object source) {
    return from(source, 0);
  }

  private static EncodedValue from(@Nullable Object source, int depth) {
    if (source instanceof EncodedValue value) {
      return nested(value, depth);
    } else if (KeyParts.isInteger(source)) {
      return EncodedValue.of(((Number) requireNonNull(source)).longValue());
    } else if (source instanceof String text) {
      return EncodedValue.of(text);
    } else if (source instanceof BigDecimal decimal) {
      return EncodedValue.of(decimal);
    } else if (source instanceof Boolean flag) {
      return EncodedValue.of(flag.booleanValue());
    } else if (source instanceof byte[] bytes) {
      return EncodedValue.of(bytes);
    } else if (source instanceof List<?> elements) {
      return list(elements, depth + 1);
    } else if (source instanceof Map<?, ?> fields) {
      return record(fields, depth + 1);
    } else if (source instanceof Lazy) {
      throw new IllegalArgumentException(
          "a value cannot hold a future: start from LazyValue.of and use with or append");
    }
    throw new IllegalArgumentException(
        "a value is an integer, BigDecimal, string, byte array, boolean, list or map, not "
            + (source == null ? "null" : source.getClass().getName())
            + (source instanceof Record ? "; Value.from converts a Java record" : ""));
  }

  private static EncodedValue list(List<?> elements, int depth) {
    Limit.NESTING_DEPTH.check(depth);
    ByteWriter out = new ByteWriter(64).put(EncodedValue.LIST);
    for (Object element : elements) {
      Limit.VALUE_BYTES.check(out.putSized(from(element, depth).bytes()).size() - 1L);
    }
    return new EncodedValue(out.finish());
  }

  private static EncodedValue record(Map<?, ?> fields, int depth) {
    Limit.NESTING_DEPTH.check(depth);
    Map<byte[], @Nullable Object> sorted = new TreeMap<>(Arrays::compareUnsigned);
    for (Map.Entry<?, ?> field : fields.entrySet()) {
      if (!(field.getKey() instanceof String name)) {
        throw new IllegalArgumentException("a field's name must be a string: " + field.getKey());
      }
      sorted.put(Text.encode(name), field.getValue());
    }
    ByteWriter out = new ByteWriter(128).put(EncodedValue.RECORD);
    sorted.forEach(
        (name, value) ->
            Limit.VALUE_BYTES.check(
                out.putSized(name).putSized(from(value, depth).bytes()).size() - 1L));
    return new EncodedValue(out.finish());
  }

  /** The value, once it is known to fit inside this many containers. */
  public static EncodedValue nested(EncodedValue value, int depth) {
    if (value.type() == Value.Type.LIST || value.type() == Value.Type.RECORD) {
      ValueValidation.validate(value.bytes(), 0, value.bytes().length, depth);
    }
    return value;
  }

  static List<Value> elements(EncodedValue list) {
    List<Value> elements = new ArrayList<>();
    for (ByteReader in = list.payload(Value.Type.LIST); in.hasMore(); ) {
      elements.add(new EncodedValue(in.getSized()));
    }
    return Collections.unmodifiableList(elements);
  }

  static Map<String, Value> fields(EncodedValue record) {
    Map<String, Value> fields = new LinkedHashMap<>();
    for (ByteReader in = record.payload(Value.Type.RECORD); in.hasMore(); ) {
      fields.put(new String(in.getSized(), UTF_8), new EncodedValue(in.getSized()));
    }
    return Collections.unmodifiableMap(fields);
  }

  public static int size(EncodedValue list) {
    int size = 0;
    for (ByteReader in = list.payload(Value.Type.LIST); in.hasMore(); in.skipSized()) {
      size++;
    }
    return size;
  }

  /** The element at that index, or absent if the list ends before it. */
  public static EncodedValue at(EncodedValue list, long index) {
    ByteReader in = list.payload(Value.Type.LIST);
    if (index < 0) {
      throw new EvaluationException("the index " + index + " is negative");
    }
    for (long passed = 0; passed < index && in.hasMore(); passed++) {
      in.skipSized();
    }
    return in.hasMore() ? new EncodedValue(in.getSized()) : EncodedValue.ABSENT;
  }

  public static EncodedValue append(EncodedValue list, EncodedValue element) {
    ByteWriter out = new ByteWriter(list.size() + element.size() + 3);
    out.put(list.as(Value.Type.LIST).bytes()).putSized(nested(element, 1).bytes());
    return new EncodedValue(out.finish());
  }

  /** The field of that name, or absent. */
  public static EncodedValue field(EncodedValue record, EncodedValue name) {
    for (ByteReader in = record.payload(Value.Type.RECORD); in.hasMore(); in.skipSized()) {
      if (compareNextName(record, in, name) == 0) {
        return new EncodedValue(in.getSized());
      }
    }
    return EncodedValue.ABSENT;
  }

  public static EncodedValue with(EncodedValue record, EncodedValue name, EncodedValue value) {
    byte[] old = record.bytes();
    int before = old.length;
    int after = old.length;
    for (ByteReader in = record.payload(Value.Type.RECORD); in.hasMore(); ) {
      int start = in.position();
      int order = compareNextName(record, in, name);
      in.skipSized();
      if (order >= 0) {
        before = start;
        after = order == 0 ? in.position() : start;
        break;
      }
    }
    ByteWriter out = new ByteWriter(old.length - (after - before) + name.size() + value.size() + 3);
    out.put(old, 0, before).putCount(name.as(Value.Type.STRING).size());
    out.put(name.bytes(), 1, name.bytes().length).putSized(nested(value, 1).bytes());
    return new EncodedValue(out.put(old, after, old.length).finish());
  }

  /** The record with no field of that name. */
  public static EncodedValue without(EncodedValue record, EncodedValue name) {
    byte[] old = record.bytes();
    for (ByteReader in = record.payload(Value.Type.RECORD); in.hasMore(); ) {
      int start = in.position();
      int order = compareNextName(record, in, name);
      in.skipSized();
      if (order == 0) {
        ByteWriter out = new ByteWriter(old.length - (in.position() - start));
        out.put(old, 0, start).put(old, in.position(), old.length);
        return new EncodedValue(out.finish());
      }
    }
    return record;
  }

  private static int compareNextName(EncodedValue record, ByteReader in, EncodedValue name) {
    byte[] wanted = name.as(Value.Type.STRING).bytes();
    int from = in.skipSized();
    return Arrays.compareUnsigned(record.bytes(), from, in.position(), wanted, 1, wanted.length);
  }
}
