package io.lsd.tools.archive;

import io.lsd.client.history.Cursor;
import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.Instant;

/**
 * Where a log ends, and the next begins.
 *
 * @param date by the servers' wall clocks, no commit of this date or before comes after the cursor
 */
record Mark(Cursor cursor, Instant date) {
  void writeTo(DataOutput out) throws IOException {
    out.writeUTF(cursor.toString());
    write(out, date);
  }

  static Mark readFrom(DataInput in) throws IOException {
    return new Mark(Cursor.parse(in.readUTF()), readInstant(in));
  }

  boolean isSameAs(Mark other) {
    return cursor.toString().equals(other.cursor.toString());
  }

  static void write(DataOutput out, Instant time) throws IOException {
    out.writeLong(time.getEpochSecond() * 1_000_000 + time.getNano() / 1000);
  }

  static Instant readInstant(DataInput in) throws IOException {
    long micros = in.readLong();
    return Instant.ofEpochSecond(micros / 1_000_000, micros % 1_000_000 * 1000);
  }

  static Instant later(Instant one, Instant other) {
    return one.isAfter(other) ? one : other;
  }

  static Instant earlier(Instant one, Instant other) {
    return one.isBefore(other) ? one : other;
  }
}
