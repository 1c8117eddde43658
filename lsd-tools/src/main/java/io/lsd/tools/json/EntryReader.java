package io.lsd.tools.json;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Turns a {@link JsonLine} into the entry that {@link EntryWriter} would write it from. */
public final class EntryReader {
  private static final Set<String> FIELDS =
      Set.of("group", "slot", "key", "value", ExpiryFields.TIME, ExpiryFields.ACTION);

  private EntryReader() {}

  /**
   * The entry with these fields, without its {@link ExpiryFields expiry}.
   *
   * @throws IllegalArgumentException if they are not those of an entry
   * @throws LimitExceededException if the store could not hold it
   */
  public static Entry entry(Map<?, ?> fields) {
    for (Object name : fields.keySet()) {
      if (!FIELDS.contains(name)) {
        throw new IllegalArgumentException(
            "an entry has no field "
                + JsonLine.quoted(name.toString())
                + ", only \"key\", \"value\", \"group\" or \"slot\", \"expires\" and \"action\"");
      }
    }
    Object[] parts = parts(fields, "key");
    Group group = group(fields);
    return new Entry(
        group == null ? Key.of(parts) : group.key(parts), value(required(fields, "value")));
  }

  private static @Nullable Group group(Map<?, ?> fields) {
    Object slot = fields.get("slot");
    if (slot == null) {
      return fields.containsKey("group") ? Group.of(parts(fields, "group")) : null;
    }
    if (fields.containsKey("group")) {
      throw new IllegalArgumentException("an entry has a \"group\" or a \"slot\", not both");
    }
    if (slot instanceof Long number && number == number.intValue()) {
      return Group.pinned(number.intValue());
    }
    throw new IllegalArgumentException("\"slot\" must be an integer from 0 to 4095");
  }

  private static Object[] parts(Map<?, ?> fields, String name) {
    if (!(required(fields, name) instanceof List<?> parts)) {
      throw new IllegalArgumentException(
          '"' + name + "\" must be a list of parts, such as [\"order\", 7]");
    }
    for (Object part : parts) {
      if (!(part instanceof String
          || part instanceof Long
          || part instanceof byte[]
          || part instanceof UUID)) {
        throw new IllegalArgumentException(
            "a part of \"" + name + "\" must be a string, an integer, $bytes or $uuid");
      }
    }
    return parts.toArray();
  }

  /** The value that a field of a {@link JsonLine} stands for. */
  public static Value value(Object source) {
    if (source instanceof Long number) {
      return Value.of(number);
    } else if (source instanceof String text) {
      return Value.of(text);
    } else if (source instanceof BigDecimal decimal) {
      return Value.of(decimal);
    } else if (source instanceof Boolean flag) {
      return Value.of(flag);
    } else if (source instanceof byte[] bytes) {
      return Value.of(bytes);
    } else if (source instanceof List<?> elements) {
      return Value.list(elements);
    } else if (source instanceof Map<?, ?> fields) {
      Map<String, Object> named = new HashMap<>();
      fields.forEach((name, field) -> named.put(name.toString(), field));
      return Value.record(named);
    }
    throw new IllegalArgumentException("only a key can hold a $uuid; store it as a string");
  }

  private static Object required(Map<?, ?> fields, String name) {
    Object field = fields.get(name);
    if (field == null) {
      throw new IllegalArgumentException("the entry has no \"" + name + '"');
    }
    return field;
  }
}
