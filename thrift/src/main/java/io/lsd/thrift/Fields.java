package io.lsd.thrift;

import io.lsd.cc.Context;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.store.Page;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.thrift.generated.TCommitId;
import io.lsd.thrift.generated.TContext;
import io.lsd.thrift.generated.TDecision;
import io.lsd.thrift.generated.TFinish;
import io.lsd.thrift.generated.TIntroduction;
import io.lsd.thrift.generated.TRow;
import io.lsd.thrift.generated.TSpan;
import io.lsd.thrift.generated.TTransactionId;
import io.lsd.thrift.generated.TUsage;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.records.ChangeLists;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The small types that many messages share. What has its default value is not sent. */
final class Fields {
  private Fields() {}

  static <T> T present(@Nullable T field, String name) {
    if (field == null) {
      throw new MalformedException("the message has no " + name);
    }
    return field;
  }

  static <A, B> List<B> each(@Nullable List<A> items, Function<A, B> mapping) {
    if (items == null || items.isEmpty()) {
      return List.of();
    }
    List<B> mapped = new ArrayList<>(items.size());
    for (A item : items) {
      mapped.add(mapping.apply(item));
    }
    return mapped;
  }

  static <A, B> @Nullable List<B> unlessEmpty(List<A> items, Function<A, B> mapping) {
    return items.isEmpty() ? null : each(items, mapping);
  }

  /** A copy, so that nothing keeps the whole frame alive. */
  static byte[] bytes(@Nullable ByteBuffer field, String name) {
    ByteBuffer buffer = present(field, name);
    byte[] bytes = new byte[buffer.remaining()];
    buffer.get(buffer.position(), bytes);
    return bytes;
  }

  static EncodedKey key(@Nullable ByteBuffer field) {
    return EncodedKey.decode(bytes(field, "key"));
  }

  static EncodedValue value(@Nullable ByteBuffer field) {
    return EncodedValue.decode(bytes(field, "value"));
  }

  static TransactionId transaction(@Nullable TTransactionId field) {
    TTransactionId id = present(field, "transaction id");
    return new TransactionId(id.startMillis, id.client, id.number, id.attempt);
  }

  static Context context(@Nullable TContext field) {
    TContext context = present(field, "context");
    return new Context(transaction(context.id), context.ticket, context.locking);
  }

  static CommitId commitId(@Nullable TCommitId field) {
    TCommitId id = present(field, "commit id");
    return new CommitId(id.home, id.session, id.sequence);
  }

  static Span span(@Nullable TSpan field) {
    TSpan span = present(field, "span");
    return Span.decode(
        bytes(span.low, "low bound"), bytes(span.high, "high bound"), span.descending);
  }

  static Usage usage(@Nullable TUsage usage) {
    return usage == null ? Usage.NONE : new Usage(usage.keys, usage.bytes);
  }

  static Decision decision(@Nullable TDecision field) {
    TDecision decision = present(field, "decision");
    return new Decision(
        decision.vote,
        each(decision.values, Fields::value),
        decision.riders == null ? List.of() : ChangeLists.decode(bytes(decision.riders, "riders")),
        decision.time,
        decision.wallMillis);
  }

  static Page.Row row(TRow row) {
    return new Page.Row(key(row.key), value(row.value));
  }

  static Request.Finish finish(TFinish finish) {
    return new Request.Finish(commitId(finish.id), decision(finish.decision));
  }

  static TFinish encode(Request.Finish finish) {
    return new TFinish(encode(finish.id()), encode(finish.decision()));
  }

  static TRow encode(Page.Row row) {
    return new TRow(encode(row.key()), encode(row.value()));
  }

  static ByteBuffer encode(EncodedKey key) {
    return ByteBuffer.wrap(key.bytes());
  }

  static ByteBuffer encode(EncodedValue value) {
    return ByteBuffer.wrap(value.bytes());
  }

  static TTransactionId encode(TransactionId id) {
    TTransactionId encoded = new TTransactionId(id.startMillis(), id.client(), id.number());
    return id.attempt() == 0 ? encoded : encoded.setAttempt(id.attempt());
  }

  static TContext encode(Context context) {
    TContext encoded = new TContext(encode(context.id()));
    if (context.ticket() != 0) {
      encoded.setTicket(context.ticket());
    }
    return context.locking() ? encoded.setLocking(true) : encoded;
  }

  static TCommitId encode(CommitId id) {
    return new TCommitId(id.home(), id.session(), id.sequence());
  }

  static TSpan encode(Span span) {
    return new TSpan().setLow(span.from()).setHigh(span.to()).setDescending(span.descending());
  }

  static TUsage encode(Usage usage) {
    return new TUsage(usage.keys(), usage.bytes());
  }

  static TIntroduction encode(Introduction one) {
    return new TIntroduction(
            one.partition(),
            one.directories().ids(),
            one.standing(),
            one.firstSession(),
            one.lastSession())
        .setReplaced(one.directories().replaced());
  }

  static Introduction introduction(TIntroduction one) {
    DirectoryIds directories =
        new DirectoryIds(
            each(one.directories, Function.identity()), each(one.replaced, Function.identity()));
    return new Introduction(
        one.partition, directories, one.standing, one.firstSession, one.lastSession);
  }

  static TDecision encode(Decision decision) {
    TDecision encoded =
        new TDecision(decision.vote()).setValues(unlessEmpty(decision.values(), Fields::encode));
    if (decision.time() != 0) {
      encoded.setTime(decision.time()).setWallMillis(decision.wallMillis());
    }
    return decision.riders().isEmpty()
        ? encoded
        : encoded.setRiders(ByteBuffer.wrap(ChangeLists.encode(decision.riders())));
  }
}
