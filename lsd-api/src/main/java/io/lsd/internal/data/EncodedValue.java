package io.lsd.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.EvaluationException;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A value as its canonical bytes: a tag, then the payload. It travels, is cached and is stored in
 * this one form, so its memory is its size however many members it has.
 */
public final class EncodedValue implements Value {
  static final byte BOOLEAN = 1;
  static final byte LONG = 2;
  static final byte DECIMAL = 3;
  static final byte STRING = 4;
  static final byte BYTES = 5;
  static final byte LIST = 6;
  static final byte RECORD = 7;

  /** No value. It never reaches an application. */
  public static final EncodedValue ABSENT = new EncodedValue(new byte[] {0});

  private static final EncodedValue FALSE = new EncodedValue(new byte[] {BOOLEAN, 0});
  private static final EncodedValue TRUE = new EncodedValue(new byte[] {BOOLEAN, 1});
  private static final List<Type> TYPES_BY_TAG =
      List.of(
          Type.BOOLEAN, Type.LONG, Type.DECIMAL, Type.STRING, Type.BYTES, Type.LIST, Type.RECORD);
  private static final List<String> NAMES_BY_TAG =
      List.of(
          "absent",
          "a boolean",
          "an integer",
          "a decimal",
          "a string",
          "bytes",
          "a list",
          "a record");

  private final byte[] bytes;

  EncodedValue(byte[] bytes) {
    Limit.VALUE_BYTES.check(bytes.length - 1L);
    this.bytes = bytes;
  }

  /** Validates the bytes, limits included, and takes them over. They may encode "absent". */
  public static EncodedValue decode(byte[] bytes) {
    if (bytes.length == 1 && bytes[0] == 0) {
      return ABSENT;
    }
    EncodedValue value = new EncodedValue(bytes);
    ValueValidation.validate(bytes, 0, bytes.length, 0);
    return value;
  }

  public static EncodedValue of(boolean value) {
    return value ? TRUE : FALSE;
  }

  public static EncodedValue of(long value) {
    return new EncodedValue(new ByteWriter(1 + Long.BYTES).put(LONG).putLong(value).finish());
  }

  public static EncodedValue of(BigDecimal value) {
    long scale = value.scale();
    Limit.DECIMAL_DIGITS.check(
        scale < 0 ? value.precision() - scale : Math.max(value.precision(), scale));
    byte[] unscaled = value.unscaledValue().toByteArray();
    return new EncodedValue(
        new ByteWriter(3 + unscaled.length).put(DECIMAL).putFixed(scale, 2).put(unscaled).finish());
  }

  public static EncodedValue of(String value) {
    return tagged(STRING, Text.encode(value));
  }

  public static EncodedValue of(byte[] value) {
    return tagged(BYTES, value);
  }

  private static EncodedValue tagged(byte tag, byte[] payload) {
    Limit.VALUE_BYTES.check(payload.length);
    return new EncodedValue(new ByteWriter(1 + payload.length).put(tag).put(payload).finish());
  }

  /** The encoding itself, which the caller must not change. */
  public byte[] bytes() {
    return bytes;
  }

  /** The size that counts toward the limits. */
  public int size() {
    return bytes.length - 1;
  }

  public boolean isAbsent() {
    return bytes[0] == 0;
  }

  @Override
  public Type type() {
    return TYPES_BY_TAG.get(present().bytes[0] - 1);
  }

  /** This value, or an {@link EvaluationException} if it is absent. */
  public EncodedValue present() {
    if (isAbsent()) {
      throw new EvaluationException("the value is absent; test it with exists or use orElse");
    }
    return this;
  }

  /** This value, or an {@link EvaluationException} if it has another type. */
  public EncodedValue as(Type type) {
    if (type() != type) {
      throw new EvaluationException("the value is " + name(type()) + ", not " + name(type));
    }
    return this;
  }

  /** An integer or a decimal as a decimal, or an {@link EvaluationException}. */
  public static BigDecimal number(Value value) {
    return switch (value.type()) {
      case LONG -> BigDecimal.valueOf(value.asLong());
      case DECIMAL -> value.asDecimal();
      default ->
          throw new EvaluationException("the value is " + name(value.type()) + ", not a number");
    };
  }

  private static String name(Type type) {
    return NAMES_BY_TAG.get(TYPES_BY_TAG.indexOf(type) + 1);
  }

  ByteReader payload(Type type) {
    return new ByteReader(as(type).bytes, 1, bytes.length);
  }

  @Override
  public boolean asBoolean() {
    return as(Type.BOOLEAN).bytes[1] != 0;
  }

  @Override
  public long asLong() {
    return payload(Type.LONG).getLong();
  }

  @Override
  public BigDecimal asDecimal() {
    short scale = (short) payload(Type.DECIMAL).getFixed(2);
    return new BigDecimal(new BigInteger(bytes, 3, bytes.length - 3), scale);
  }

  @Override
  public String asString() {
    return new String(as(Type.STRING).bytes, 1, size(), UTF_8);
  }

  @Override
  public byte[] asBytes() {
    return Arrays.copyOfRange(as(Type.BYTES).bytes, 1, bytes.length);
  }

  @Override
  public List<Value> asList() {
    return Containers.elements(this);
  }

  @Override
  public Map<String, Value> asRecord() {
    return Containers.fields(this);
  }

  @Override
  public Value field(String name) {
    EncodedValue field = Containers.field(this, of(name));
    if (field.isAbsent()) {
      throw new EvaluationException("the record has no field " + Text.literal(name));
    }
    return field;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof EncodedValue value && Arrays.equals(bytes, value.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return switch (bytes[0]) {
      case BOOLEAN -> String.valueOf(asBoolean());
      case LONG -> String.valueOf(asLong());
      case DECIMAL -> asDecimal().toString();
      case STRING -> Text.literal(asString());
      case BYTES -> Text.literal(asBytes());
      case LIST -> asList().toString();
      case RECORD ->
          asRecord().entrySet().stream()
              .map(field -> Text.literal(field.getKey()) + ": " + field.getValue())
              .collect(Collectors.joining(", ", "{", "}"));
      default -> "absent";
    };
  }
}
