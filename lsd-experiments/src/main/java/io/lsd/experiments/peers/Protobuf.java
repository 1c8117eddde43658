package io.lsd.experiments.peers;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedInputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.CodedOutputStream;
import org.apache.ratis.thirdparty.com.google.protobuf.WireFormat;
import org.jspecify.annotations.Nullable;

/** A Protocol Buffers message of numbers, texts and messages, whose fields go by their numbers. */
final class Protobuf {
  /** The value is a Long, or the bytes of a text or of a message. */
  private record Field(int number, Object value) {}

  private final List<Field> fields = new ArrayList<>();

  Protobuf with(int field, long number) {
    fields.add(new Field(field, number));
    return this;
  }

  Protobuf with(int field, String text) {
    fields.add(new Field(field, text.getBytes(UTF_8)));
    return this;
  }

  Protobuf with(int field, Protobuf message) {
    fields.add(new Field(field, message.encode()));
    return this;
  }

  /** Zero if the field is absent. */
  long number(int field) {
    return first(field) instanceof Long number ? number : 0;
  }

  String text(int field) {
    return new String(bytes(field), UTF_8);
  }

  Protobuf message(int field) {
    return decode(bytes(field));
  }

  List<Protobuf> messages(int field) {
    return fields.stream()
        .filter(each -> each.number() == field)
        .map(each -> decode((byte[]) each.value()))
        .toList();
  }

  private byte[] bytes(int field) {
    return first(field) instanceof byte[] bytes ? bytes : new byte[0];
  }

  private @Nullable Object first(int field) {
    for (Field each : fields) {
      if (each.number() == field) {
        return each.value();
      }
    }
    return null;
  }

  byte[] encode() {
    int size = 0;
    for (Field field : fields) {
      size +=
          field.value() instanceof Long number
              ? CodedOutputStream.computeInt64Size(field.number(), number)
              : CodedOutputStream.computeByteArraySize(field.number(), (byte[]) field.value());
    }
    byte[] encoded = new byte[size];
    CodedOutputStream out = CodedOutputStream.newInstance(encoded);
    try {
      for (Field field : fields) {
        if (field.value() instanceof Long number) {
          out.writeInt64(field.number(), number);
        } else {
          out.writeByteArray(field.number(), (byte[]) field.value());
        }
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return encoded;
  }

  static Protobuf decode(byte[] encoded) {
    Protobuf message = new Protobuf();
    CodedInputStream in = CodedInputStream.newInstance(encoded);
    try {
      for (int tag = in.readTag(); tag != 0; tag = in.readTag()) {
        int number = WireFormat.getTagFieldNumber(tag);
        switch (WireFormat.getTagWireType(tag)) {
          case WireFormat.WIRETYPE_VARINT -> message.with(number, in.readInt64());
          case WireFormat.WIRETYPE_LENGTH_DELIMITED ->
              message.fields.add(new Field(number, in.readByteArray()));
          default -> in.skipField(tag);
        }
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return message;
  }
}
