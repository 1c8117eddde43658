package io.lsd.twopc.records;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.CommitId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The fields that several kinds of record share. A list is its count and then its elements. */
final class RecordFields {
  private RecordFields() {}

  static byte[] name(byte kind, CommitId id) {
    ByteWriter out = new ByteWriter(20).put(kind).putCount(id.home());
    return out.putLong(id.session()).putLong(id.sequence()).finish();
  }

  static CommitId commitId(byte[] name) {
    ByteReader in = afterKind(name);
    CommitId id = new CommitId(in.getCount(), in.getLong(), in.getLong());
    in.expectEnd();
    return id;
  }

  static ByteReader afterKind(byte[] name) {
    ByteReader in = new ByteReader(name);
    in.get();
    return in;
  }

  static <T> void putList(ByteWriter out, Collection<T> elements, Consumer<T> put) {
    out.putCount(elements.size());
    elements.forEach(put);
  }

  static <T> List<T> getList(ByteReader in, Supplier<T> get) {
    List<T> elements = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      elements.add(get.get());
    }
    return elements;
  }

  static <K, V> Map<K, V> getMap(ByteReader in, Supplier<K> key, Supplier<V> value) {
    Map<K, V> map = new LinkedHashMap<>();
    for (int left = in.getCount(); left > 0; left--) {
      map.put(key.get(), value.get());
    }
    return map;
  }

  static void putValues(ByteWriter out, List<EncodedValue> values) {
    putList(out, values, value -> out.putSized(value.bytes()));
  }

  static List<EncodedValue> getValues(ByteReader in) {
    return getList(in, () -> EncodedValue.decode(in.getSized()));
  }
}
