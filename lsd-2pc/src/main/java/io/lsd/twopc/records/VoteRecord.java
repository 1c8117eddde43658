package io.lsd.twopc.records;

import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Reply;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/**
 * A prepared transaction: enough to repeat its vote, take its locks again and apply it.
 *
 * @param vote the reply that was given, without the contended keys
 * @param extended whether the resolve round has added its writes
 * @param deferred the keys whose value comes with the decision, each with its index there
 * @param readKeys the keys that it holds for reading
 * @param readRanges the ranges that it holds for reading
 */
public record VoteRecord(
    CommitId id,
    TransactionId transaction,
    Reply.Vote vote,
    boolean extended,
    Map<EncodedKey, EncodedValue> writes,
    Map<EncodedKey, Integer> deferred,
    List<EncodedKey> readKeys,
    List<Span> readRanges,
    Effects effects) {
  public static final byte KIND = 'v';

  private static final int NO_EXPIRY = 0;
  private static final int EXPIRY_AFTER = 1;
  private static final int EXPIRY_AT = 2;

  public byte[] name() {
    return RecordFields.name(KIND, id);
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(256);
    out.putLong(transaction.startMillis()).putLong(transaction.client());
    out.putLong(transaction.number()).putFixed(transaction.attempt(), Integer.BYTES);
    RecordFields.putValues(out.putLong(vote.vote()), vote.futures());
    out.put(vote.failed() ? 1 : 0).putCount(vote.usage().keys()).putCount(vote.usage().bytes());
    out.put(extended ? 1 : 0);
    RecordFields.putList(
        out,
        writes.entrySet(),
        w -> out.putSized(w.getKey().bytes()).putSized(w.getValue().bytes()));
    RecordFields.putList(
        out, deferred.entrySet(), w -> out.putSized(w.getKey().bytes()).putCount(w.getValue()));
    RecordFields.putList(out, readKeys, key -> out.putSized(key.bytes()));
    RecordFields.putList(out, readRanges, span -> out.putSized(span.from()).putSized(span.to()));
    if (!effects.isEmpty()) {
      RecordFields.putList(
          out, effects.ranges(), span -> out.putSized(span.from()).putSized(span.to()));
      RecordFields.putList(out, effects.expiries(), change -> put(out, change));
    }
    return out.finish();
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
      throw new MalformedException("a vote has an expiry of an unknown kind");
    }
    long millis = in.getLong();
    byte[] action = in.getSized();
    Directive.Expire expiry =
        new Directive.Expire(
            millis, kind == EXPIRY_AT, action.length == 0 ? null : Action.decode(action));
    return new Effects.ExpiryChange(key, expiry, deferred);
  }

  public static VoteRecord decode(byte[] name, byte[] content) {
    ByteReader in = new ByteReader(content);
    Supplier<EncodedKey> key = () -> EncodedKey.decode(in.getSized());
    Supplier<Span> span = () -> Span.decode(in.getSized(), in.getSized(), false);
    VoteRecord decoded =
        new VoteRecord(
            RecordFields.commitId(name),
            new TransactionId(
                in.getLong(), in.getLong(), in.getLong(), (int) in.getFixed(Integer.BYTES)),
            new Reply.Vote(
                in.getLong(),
                RecordFields.getValues(in),
                in.get() != 0,
                new Usage(in.getCount(), in.getCount()),
                List.of()),
            in.get() != 0,
            RecordFields.getMap(in, key, () -> EncodedValue.decode(in.getSized())),
            RecordFields.getMap(in, key, in::getCount),
            RecordFields.getList(in, key),
            RecordFields.getList(in, span),
            in.hasMore()
                ? new Effects(
                    RecordFields.getList(in, span), RecordFields.getList(in, () -> getChange(in)))
                : Effects.NONE);
    in.expectEnd();
    return decoded;
  }
}
