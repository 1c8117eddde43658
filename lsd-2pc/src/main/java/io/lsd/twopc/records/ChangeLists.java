package io.lsd.twopc.records;

import io.lsd.cc.Action;
import io.lsd.cc.Changes;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import java.util.List;
import java.util.Map;

/** The writes and the changes of expiries, as votes and decisions hold them. */
public final class ChangeLists {
  private static final int NO_EXPIRY = 0;
  private static final int EXPIRY_AFTER = 1;
  private static final int EXPIRY_AT = 2;

  private ChangeLists() {}

  /** The changes of a convoy's riders. A decision is sent with them as it is stored. */
  public static byte[] encode(List<Changes> riders) {
    ByteWriter out = new ByteWriter(64 * riders.size());
    RecordFields.putList(
        out,
        riders,
        rider -> {
          putWrites(out, rider.writes());
          putExpiries(out, rider.expiries());
        });
    if (!riders.isEmpty() && riders.get(0).time() != 0) {
      riders.forEach(rider -> out.putLong(rider.time()));
    }
    return out.finish();
  }

  public static List<Changes> decode(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    List<Changes> riders =
        RecordFields.getList(in, () -> new Changes(getWrites(in), getExpiries(in)));
    if (in.hasMore()) {
      riders.replaceAll(bare -> new Changes(bare.writes(), bare.expiries(), in.getLong()));
    }
    in.expectEnd();
    return riders;
  }

  static void putWrites(ByteWriter out, Map<EncodedKey, EncodedValue> writes) {
    RecordFields.putList(
        out,
        writes.entrySet(),
        w -> out.putSized(w.getKey().bytes()).putSized(w.getValue().bytes()));
  }

  static Map<EncodedKey, EncodedValue> getWrites(ByteReader in) {
    return RecordFields.getMap(
        in, () -> EncodedKey.decode(in.getSized()), () -> EncodedValue.decode(in.getSized()));
  }

  static void putExpiries(ByteWriter out, List<Effects.ExpiryChange> expiries) {
    RecordFields.putList(out, expiries, change -> put(out, change));
  }

  static List<Effects.ExpiryChange> getExpiries(ByteReader in) {
    return RecordFields.getList(in, () -> getChange(in));
  }

  private static void put(ByteWriter out, Effects.ExpiryChange change) {
    out.putSized(change.key().bytes()).putCount(change.deferred() + 1);
    Directive.Expire expiry = change.expiry();
    if (expiry == null) {
      out.put(NO_EXPIRY);
    } else {
      out.put(expiry.absolute() ? EXPIRY_AT : EXPIRY_AFTER).putLong(expiry.millis());
      out.putSized(expiry.action() == null ? new byte[0] : expiry.action().bytes());
    }
  }

  private static Effects.ExpiryChange getChange(ByteReader in) {
    EncodedKey key = EncodedKey.decode(in.getSized());
    int deferred = in.getCount() - 1;
    int kind = in.get();
    if (kind == NO_EXPIRY) {
      return new Effects.ExpiryChange(key, null, deferred);
    } else if (kind != EXPIRY_AT && kind != EXPIRY_AFTER) {
      throw new MalformedException("a record has an expiry of an unknown kind");
    }
    long millis = in.getLong();
    byte[] action = in.getSized();
    Directive.Expire expiry =
        new Directive.Expire(
            millis, kind == EXPIRY_AT, action.length == 0 ? null : Action.decode(action));
    return new Effects.ExpiryChange(key, expiry, deferred);
  }
}
