package io.lsd.twopc.records;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;

/** That a session exists. Without it, "no outcome" could not be told from "forgotten". */
public record SessionRecord(long session) {
  public static final byte KIND = 's';

  public byte[] name() {
    return new ByteWriter(9).put(KIND).putLong(session).finish();
  }

  public static SessionRecord decode(byte[] name) {
    ByteReader in = RecordFields.afterKind(name);
    SessionRecord decoded = new SessionRecord(in.getLong());
    in.expectEnd();
    return decoded;
  }
}
