package io.lsd.tools.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import io.lsd.api.Key;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.regex.Pattern;

/**
 * Parses one line of JSON, tags included, into what {@link Key#of} and {@link Value#list} take. A
 * mistake is an {@link IllegalArgumentException} that says what is wrong.
 */
public final class JsonLine {
  private static final int MAX_NUMBER_CHARS = 2 * Limits.DECIMAL_DIGITS;
  private static final Pattern UUID_TEXT =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

  /** Field names are data here: they may be as long as a value, and no table should keep them. */
  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxNameLength(Integer.MAX_VALUE)
                  .maxNumberLength(Integer.MAX_VALUE)
                  .build())
          .build();

  private final JsonParser parser;
  private int members;

  private JsonLine(JsonParser parser) {
    this.parser = parser;
  }

  /** The fields of the one object on the line. */
  public static Map<?, ?> parse(String line) {
    try (JsonParser parser = JSON.createParser(line)) {
      if (parser.nextToken() != JsonToken.START_OBJECT
          || !(new JsonLine(parser).read(0) instanceof Map<?, ?> fields)) {
        throw new IllegalArgumentException("each line must be one JSON object");
      }
      if (parser.nextToken() != null) {
        throw new IllegalArgumentException("more follows the object; put each on its own line");
      }
      return fields;
    } catch (JsonProcessingException mistake) {
      throw new IllegalArgumentException(describe(mistake), mistake);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private static String describe(JsonProcessingException mistake) {
    String reason = mistake.getOriginalMessage();
    if (mistake instanceof JsonEOFException || reason.startsWith("Unexpected end-of-input")) {
      return "the line ends inside its object: it was cut short, or spread over several lines";
    }
    // Jackson goes on to name its own classes and settings.
    reason = reason.replaceFirst("(?s) \\((for |not recognized|consider|enable).*|: enable .*", "");
    return "not valid JSON at column " + mistake.getLocation().getColumnNr() + ": " + reason;
  }

  private Object read(int depth) throws IOException {
    // Each member takes at least two bytes, so this refuses no valid entry and bounds the memory.
    if (++members > Limits.VALUE_BYTES / 2 + Limits.KEY_BYTES + 8) {
      throw new IllegalArgumentException("a value exceeds the limit of 1 MiB");
    }
    // The entry's own object and a tag are levels of JSON, but not of the value.
    if (depth > Limits.NESTING_DEPTH + 1) {
      throw new IllegalArgumentException(
          "a value exceeds the limit of " + Limits.NESTING_DEPTH + " levels of lists and records");
    }
    return switch (parser.currentToken()) {
      case VALUE_STRING -> parser.getText();
      case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
      case VALUE_NUMBER_INT -> integer(parser.getText());
      case VALUE_NUMBER_FLOAT -> decimal(parser.getText());
      case START_ARRAY -> list(depth);
      case START_OBJECT -> object(depth);
      default -> throw new IllegalArgumentException("null cannot be stored; leave it out");
    };
  }

  private List<Object> list(int depth) throws IOException {
    List<Object> elements = new ArrayList<>();
    while (parser.nextToken() != JsonToken.END_ARRAY) {
      elements.add(read(depth + 1));
    }
    return elements;
  }

  private Object object(int depth) throws IOException {
    Map<String, Object> fields = new LinkedHashMap<>();
    while (parser.nextToken() != JsonToken.END_OBJECT) {
      String name = parser.currentName();
      parser.nextToken();
      if (name.startsWith("$$")) {
        name = name.substring(1);
      } else if (name.startsWith("$")) {
        Object tagged = tagged(name);
        if (!fields.isEmpty() || parser.nextToken() != JsonToken.END_OBJECT) {
          throw new IllegalArgumentException(name + " must be the only field of its object");
        }
        return tagged;
      }
      if (fields.put(name, read(depth + 1)) != null) {
        throw new IllegalArgumentException("the field " + quoted(name) + " is there twice");
      }
    }
    return fields;
  }

  private Object tagged(String tag) throws IOException {
    Function<String, Object> convert =
        switch (tag) {
          case "$integer" -> JsonLine::integer;
          case "$decimal" -> JsonLine::decimal;
          case "$bytes" -> JsonLine::bytes;
          case "$uuid" -> JsonLine::uuid;
          default ->
              throw new IllegalArgumentException(
                  quoted(tag)
                      + " is not $integer, $decimal, $bytes or $uuid;"
                      + " double the $ if a field's name starts with one");
        };
    if (parser.currentToken() != JsonToken.VALUE_STRING) {
      throw new IllegalArgumentException(tag + " takes a string");
    }
    return convert.apply(parser.getText());
  }

  private static long integer(String text) {
    try {
      return Long.parseLong(text);
    } catch (NumberFormatException mistake) {
      throw new IllegalArgumentException(quoted(text) + " is not a 64-bit integer", mistake);
    }
  }

  private static BigDecimal decimal(String text) {
    if (text.length() > MAX_NUMBER_CHARS) {
      throw new IllegalArgumentException(
          "a decimal exceeds the limit of " + Limits.DECIMAL_DIGITS + " digits");
    }
    try {
      return new BigDecimal(text);
    } catch (NumberFormatException mistake) {
      throw new IllegalArgumentException(quoted(text) + " is not a decimal like 1234.50", mistake);
    }
  }

  private static byte[] bytes(String text) {
    try {
      return Base64.getDecoder().decode(text);
    } catch (IllegalArgumentException mistake) {
      throw new IllegalArgumentException(quoted(text) + " is not Base64", mistake);
    }
  }

  private static UUID uuid(String text) {
    if (!UUID_TEXT.matcher(text).matches()) {
      throw new IllegalArgumentException(quoted(text) + " is not a UUID");
    }
    return UUID.fromString(text);
  }

  static String quoted(String text) {
    return '"' + Quoting.excerpt(text) + '"';
  }
}
