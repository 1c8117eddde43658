package io.lsd.tools.shell;

import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.tools.text.Quoting;
import java.math.BigDecimal;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Keys and values as the shell prints them, which is also how they are typed. */
final class Literals {
  static final Pattern NAME = Pattern.compile("[A-Za-z_]\\w*");
  static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");
  private static final Pattern WORD = Pattern.compile("[A-Za-z_][\\w.-]*");

  /** These would be taken for options of scan. */
  static final Set<String> RESERVED = Set.of("to", "reverse", "limit");

  private Literals() {}

  static String key(Key key) {
    return key.group()
            .map(group -> (group.isPinned() ? "@" + group.slot() : parts(group.parts())) + "/")
            .orElse("")
        + parts(key.parts());
  }

  static String value(@Nullable Value value) {
    if (value == null) {
      return "absent";
    }
    return switch (value.type()) {
      case BOOLEAN -> String.valueOf(value.asBoolean());
      case LONG -> String.valueOf(value.asLong());
      case DECIMAL -> decimal(value.asDecimal());
      case STRING -> quoted(value.asString());
      case BYTES -> bytes(value.asBytes());
      case LIST ->
          value.asList().stream().map(Literals::value).collect(Collectors.joining(", ", "[", "]"));
      case RECORD ->
          value.asRecord().entrySet().stream()
              .map(field -> fieldName(field.getKey()) + ": " + value(field.getValue()))
              .collect(Collectors.joining(", ", "{", "}"));
    };
  }

  private static String parts(List<Object> parts) {
    return parts.isEmpty()
        ? "()"
        : parts.stream().map(Literals::part).collect(Collectors.joining(":"));
  }

  private static String part(Object part) {
    if (part instanceof String text) {
      boolean bare =
          WORD.matcher(text).matches()
              && !UUID_TEXT.matcher(text).matches()
              && !RESERVED.contains(text);
      return bare ? text : quoted(text);
    }
    return part instanceof byte[] bytes ? bytes(bytes) : part.toString();
  }

  /** A point or an exponent tells it from an integer, and the digits keep the scale. */
  private static String decimal(BigDecimal decimal) {
    if (decimal.scale() < 0) {
      return decimal.toString();
    }
    return decimal.toPlainString() + (decimal.scale() == 0 ? "." : "");
  }

  private static String fieldName(String name) {
    return NAME.matcher(name).matches() ? name : quoted(name);
  }

  private static String quoted(String text) {
    return Quoting.quote(new StringBuilder(), text).toString();
  }

  private static String bytes(byte[] bytes) {
    return "0x" + HexFormat.of().formatHex(bytes);
  }
}
