package io.lsd.twopc.records;

import io.lsd.cc.Effects;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Reply;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A prepared transaction: enough to repeat its vote, take its locks again and apply it.
 *
 * @param vote the reply that was given, without the contended keys; its clock is the vote's time
 * @param extended whether the resolve round has added its writes
 * @param deferred the keys whose value comes with the decision, each with its index there
 * @param readKeys the keys that it holds for reading
 * @param readRanges the ranges that it holds for reading
 * @param reserved null unless this is a convoy, whose changes all come with its decision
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
    Effects effects,
    @Nullable Reserved reserved) {
  public static final byte KIND = 'v';

  /** The bits of a vote's flags. */
  private static final int FAILED = 1;

  private static final int TIMED = 2;

  /**
   * The keys and ranges that a convoy holds for writing. Its riders may leave any of them alone.
   */
  public record Reserved(List<EncodedKey> keys, List<Span> ranges) {}

  /** The vote of a transaction. */
  public VoteRecord(
      CommitId id,
      TransactionId transaction,
      Reply.Vote vote,
      boolean extended,
      Map<EncodedKey, EncodedValue> writes,
      Map<EncodedKey, Integer> deferred,
      List<EncodedKey> readKeys,
      List<Span> readRanges,
      Effects effects) {
    this(id, transaction, vote, extended, writes, deferred, readKeys, readRanges, effects, null);
  }

  /** The vote of a convoy, which has only these locks. */
  public static VoteRecord ofConvoy(CommitId id, TransactionId age, long vote, List<Claim> claims) {
    List<EncodedKey> reads = new ArrayList<>();
    Reserved reserved = new Reserved(new ArrayList<>(), new ArrayList<>());
    for (Claim claim : claims) {
      if (claim instanceof Claim.Point point) {
        (claim.mode().isWrite() ? reserved.keys : reads).add(point.key());
      } else {
        reserved.ranges.add(claim.span());
      }
    }
    Reply.Vote bare = new Reply.Vote(vote, List.of(), false, Usage.NONE, List.of());
    return new VoteRecord(
        id, age, bare, false, Map.of(), Map.of(), reads, List.of(), Effects.NONE, reserved);
  }

  /** The same vote with that time. */
  public VoteRecord at(long time) {
    return new VoteRecord(
        id,
        transaction,
        vote.at(time),
        extended,
        writes,
        deferred,
        readKeys,
        readRanges,
        effects,
        reserved);
  }

  /** Whether a commit would change something here. */
  public boolean mayWrite() {
    return !writes.isEmpty()
        || !deferred.isEmpty()
        || !effects.isEmpty()
        || (reserved != null && !(reserved.keys.isEmpty() && reserved.ranges.isEmpty()));
  }

  /** The locks that keep it valid. */
  public List<Claim> claims() {
    List<Claim> claims = new ArrayList<>();
    writes.keySet().forEach(key -> claims.add(new Claim.OnKey(Mode.WRITE, key)));
    deferred.keySet().forEach(key -> claims.add(new Claim.OnKey(Mode.WRITE, key)));
    readKeys.forEach(key -> claims.add(new Claim.OnKey(Mode.READ, key)));
    readRanges.forEach(span -> claims.add(new Claim.OnRange(Mode.READ, span)));
    effects.ranges().forEach(span -> claims.add(new Claim.OnRange(Mode.DELETE, span)));
    if (reserved != null) {
      reserved.keys.forEach(key -> claims.add(new Claim.OnKey(Mode.WRITE, key)));
      reserved.ranges.forEach(span -> claims.add(new Claim.OnRange(Mode.DELETE, span)));
    }
    return claims;
  }

  /** The ranges and then the keys that it may change, for messages. */
  public List<String> written() {
    return claims().stream()
        .filter(claim -> claim.mode().isWrite())
        .sorted(Comparator.comparing(claim -> claim instanceof Claim.Point))
        .map(Claim::subject)
        .toList();
  }

  public byte[] name() {
    return RecordFields.name(KIND, id);
  }

  public byte[] content() {
    ByteWriter out = new ByteWriter(256);
    out.putLong(transaction.startMillis()).putLong(transaction.client());
    out.putLong(transaction.number()).putFixed(transaction.attempt(), Integer.BYTES);
    RecordFields.putValues(out.putLong(vote.vote()), vote.futures());
    out.put((vote.failed() ? FAILED : 0) | (vote.clock() == 0 ? 0 : TIMED));
    out.putCount(vote.usage().keys()).putCount(vote.usage().bytes());
    if (vote.clock() != 0) {
      out.putLong(vote.clock());
    }
    out.put(extended ? 1 : 0);
    ChangeLists.putWrites(out, writes);
    RecordFields.putList(
        out, deferred.entrySet(), w -> out.putSized(w.getKey().bytes()).putCount(w.getValue()));
    RecordFields.putList(out, readKeys, key -> out.putSized(key.bytes()));
    putSpans(out, readRanges);
    if (!effects.isEmpty() || reserved != null) {
      putSpans(out, effects.ranges());
      ChangeLists.putExpiries(out, effects.expiries());
    }
    if (reserved != null) {
      RecordFields.putList(out, reserved.keys, key -> out.putSized(key.bytes()));
      putSpans(out, reserved.ranges);
    }
    return out.finish();
  }

  private static void putSpans(ByteWriter out, List<Span> spans) {
    RecordFields.putList(out, spans, span -> out.putSized(span.from()).putSized(span.to()));
  }

  private static Reply.Vote getVote(ByteReader in) {
    long vote = in.getLong();
    List<EncodedValue> futures = RecordFields.getValues(in);
    int flags = in.get();
    Usage usage = new Usage(in.getCount(), in.getCount());
    long time = (flags & TIMED) == 0 ? 0 : in.getLong();
    return new Reply.Vote(vote, futures, (flags & FAILED) != 0, usage, List.of(), time);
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
            getVote(in),
            in.get() != 0,
            ChangeLists.getWrites(in),
            RecordFields.getMap(in, key, in::getCount),
            RecordFields.getList(in, key),
            RecordFields.getList(in, span),
            in.hasMore()
                ? new Effects(RecordFields.getList(in, span), ChangeLists.getExpiries(in))
                : Effects.NONE,
            in.hasMore()
                ? new Reserved(RecordFields.getList(in, key), RecordFields.getList(in, span))
                : null);
    in.expectEnd();
    return decoded;
  }
}
