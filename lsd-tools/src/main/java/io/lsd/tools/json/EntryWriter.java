package io.lsd.tools.json;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.tools.text.Quoting;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes keys and values as JSON. What JSON has no exact form for becomes a tagged string. */
public final class EntryWriter {
  /** Tools that hold numbers as doubles would round anything larger. */
  private static final long LARGEST_PLAIN_INTEGER = (1L << 53) - 1;

  private EntryWriter() {}

  /** Appends the entry as one object. A key that has no value gets null. */
  public static StringBuilder entry(StringBuilder out, Key key, @Nullable Value value) {
    return value(key(out.append('{'), key).append(",\"value\":"), value).append('}');
  }

  /** Appends the fields that name a key. */
  public static StringBuilder key(StringBuilder out, Key key) {
    Group group = key.group().orElse(null);
    if (group != null && group.isPinned()) {
      out.append("\"slot\":").append(group.slot()).append(',');
    } else if (group != null) {
      parts(out.append("\"group\":"), group.parts()).append(',');
    }
    return parts(out.append("\"key\":"), key.parts());
  }

  public static StringBuilder value(StringBuilder out, @Nullable Value value) {
    if (value == null) {
      return out.append("null");
    }
    return switch (value.type()) {
      case BOOLEAN -> out.append(value.asBoolean());
      case LONG -> integer(out, value.asLong());
      case DECIMAL -> tagged(out, "$decimal", value.asDecimal().toString());
      case STRING -> Quoting.quote(out, value.asString());
      case BYTES -> bytes(out, value.asBytes());
      case LIST -> list(out, value.asList());
      case RECORD -> record(out, value.asRecord());
    };
  }

  private static StringBuilder parts(StringBuilder out, List<Object> parts) {
    out.append('[');
    String separator = "";
    for (Object part : parts) {
      out.append(separator);
      separator = ",";
      if (part instanceof String text) {
        Quoting.quote(out, text);
      } else if (part instanceof Long number) {
        integer(out, number);
      } else if (part instanceof byte[] bytes) {
        bytes(out, bytes);
      } else {
        tagged(out, "$uuid", part.toString());
      }
    }
    return out.append(']');
  }

  private static StringBuilder list(StringBuilder out, List<Value> elements) {
    out.append('[');
    String separator = "";
    for (Value element : elements) {
      value(out.append(separator), element);
      separator = ",";
    }
    return out.append(']');
  }

  private static StringBuilder record(StringBuilder out, Map<String, Value> fields) {
    out.append('{');
    String separator = "";
    for (Map.Entry<String, Value> field : fields.entrySet()) {
      String name = field.getKey();
      Quoting.quote(out.append(separator), name.startsWith("$") ? "$" + name : name);
      value(out.append(':'), field.getValue());
      separator = ",";
    }
    return out.append('}');
  }

  private static StringBuilder integer(StringBuilder out, long number) {
    return number >= -LARGEST_PLAIN_INTEGER && number <= LARGEST_PLAIN_INTEGER
        ? out.append(number)
        : tagged(out, "$integer", Long.toString(number));
  }

  private static StringBuilder bytes(StringBuilder out, byte[] bytes) {
    return tagged(out, "$bytes", Base64.getEncoder().encodeToString(bytes));
  }

  private static StringBuilder tagged(StringBuilder out, String tag, String text) {
    return out.append("{\"").append(tag).append("\":\"").append(text).append("\"}");
  }
}
