package io.lsd.twopc.record;

import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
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
    List<Span> readRanges) {
  public static final byte KIND = 'v';

  public byte[] name() {
    return Fields.name(KIND, id);
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(256);
    out.putLong(transaction.startMillis()).putLong(transaction.client());
    out.putLong(transaction.number()).putFixed(transaction.attempt(), Integer.BYTES);
    Fields.putValues(out.putLong(vote.vote()), vote.futures());
    out.put(vote.failed() ? 1 : 0).putCount(vote.usage().keys()).putCount(vote.usage().bytes());
    out.put(extended ? 1 : 0);
    Fields.putList(
        out,
        writes.entrySet(),
        w -> out.putSized(w.getKey().bytes()).putSized(w.getValue().bytes()));
    Fields.putList(
        out, deferred.entrySet(), w -> out.putSized(w.getKey().bytes()).putCount(w.getValue()));
    Fields.putList(out, readKeys, key -> out.putSized(key.bytes()));
    Fields.putList(out, readRanges, span -> out.putSized(span.from()).putSized(span.to()));
    return out.finish();
  }

  public static VoteRecord decode(byte[] name, byte[] content) {
    ByteReader in = new ByteReader(content);
    Supplier<EncodedKey> key = () -> EncodedKey.decode(in.getSized());
    VoteRecord decoded =
        new VoteRecord(
            Fields.commitId(name),
            new TransactionId(
                in.getLong(), in.getLong(), in.getLong(), (int) in.getFixed(Integer.BYTES)),
            new Reply.Vote(
                in.getLong(),
                Fields.getValues(in),
                in.get() != 0,
                new Usage(in.getCount(), in.getCount()),
                List.of()),
            in.get() != 0,
            Fields.getMap(in, key, () -> EncodedValue.decode(in.getSized())),
            Fields.getMap(in, key, in::getCount),
            Fields.getList(in, key),
            Fields.getList(in, () -> Span.decode(in.getSized(), in.getSized(), false)));
    in.expectEnd();
    return decoded;
  }
}
