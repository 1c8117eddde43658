package io.lsd.twopc.fuzz;

import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.cc.Action;
import io.lsd.cc.Changes;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.Containers;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.records.ChangeLists;
import io.lsd.twopc.records.DecisionRecord;
import io.lsd.twopc.records.OutcomesRecord;
import io.lsd.twopc.records.SessionRecord;
import io.lsd.twopc.records.VoteRecord;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The fuzz target for every decoder of ours; scripts/fuzz runs it under Jazzer. The first byte
 * picks the decoder. Each must refuse its input cleanly, or give something that encodes back to the
 * same.
 */
public final class DecoderFuzzer {
  private static final List<EncodedKey> KEYS =
      List.of(KeyGroup.NONE.key("a"), KeyGroup.NONE.key("b"), KeyGroup.NONE.key("c"));
  private static final List<EncodedValue> FUTURES =
      List.of(
          EncodedValue.of(Long.MIN_VALUE),
          Containers.from(Map.of("n", List.of(1, "é"), "d", new BigDecimal("1.50"))),
          EncodedValue.ABSENT);
  private static final CommitId COMMIT = new CommitId(1, 2, 3);
  private static final OutcomesRecord OUTCOMES =
      new OutcomesRecord(2, List.of(new OutcomesRecord.Outcome(3, FUTURES)));
  private static final List<Consumer<byte[]>> DECODERS =
      List.of(
          DecoderFuzzer::key,
          DecoderFuzzer::value,
          DecoderFuzzer::program,
          DecoderFuzzer::span,
          bytes -> stable(bytes, b -> VoteRecord.decode(sampleVote().name(), b).content()),
          bytes -> stable(bytes, b -> DecisionRecord.decode(sampleDecision().name(), b).content()),
          bytes -> stable(bytes, b -> OutcomesRecord.decode(OUTCOMES.name(), b).content()),
          bytes -> stable(bytes, b -> SessionRecord.decode(b).name()),
          bytes -> stable(bytes, b -> ChangeLists.encode(ChangeLists.decode(b))));

  private DecoderFuzzer() {}

  /** Jazzer's entry point. */
  public static void fuzzerTestOneInput(byte[] input) {
    accepts(input);
  }

  /** Writes the valid samples into a folder, as the corpus to start from. */
  public static void main(String[] arguments) throws IOException {
    for (byte[] sample : samples()) {
      Files.write(Path.of(arguments[0], "sample-" + sample[0]), sample);
    }
  }

  static boolean accepts(byte[] input) {
    try {
      if (input.length > 0) {
        DECODERS
            .get(Math.floorMod(input[0], DECODERS.size()))
            .accept(Arrays.copyOfRange(input, 1, input.length));
      }
      return input.length > 0;
    } catch (MalformedException | LimitExceededException e) {
      return false;
    }
  }

  /** One valid input for each decoder. */
  static List<byte[]> samples() {
    EncodedKey key = KeyGroup.hashed("shop", -7).key("a\0é", 300, new byte[2], new UUID(1, 2));
    List<byte[]> bodies =
        List.of(
            key.bytes(),
            FUTURES.get(1).bytes(),
            sampleProgram().code(),
            new ByteWriter(8).putSized(key.bytes()).putSized(Span.prefix(key).to()).finish(),
            sampleVote().content(),
            sampleDecision().content(),
            OUTCOMES.content(),
            new SessionRecord(2).name(),
            ChangeLists.encode(
                List.of(new Changes(sampleVote().writes(), sampleVote().effects().expiries(), 5))));
    return IntStream.range(0, bodies.size())
        .mapToObj(i -> new ByteWriter(8).put(i).put(bodies.get(i)).finish())
        .toList();
  }

  private static Program sampleProgram() {
    Scope scope = new Scope();
    LazyLong number = Futures.ofValue(Expr.read(KEYS.get(0), scope)).asLong();
    LazyValue record = Futures.ofValue(Expr.read(KEYS.get(1), scope));
    LazyDecimal share = record.field("d").asDecimal().div(3, 2, RoundingMode.UP);
    LazyValue list = record.field("n").append(number.toText().concat("x").substring(1, 3));
    ProgramBuilder builder = new ProgramBuilder(Map.of());
    KEYS.forEach(builder::addFuture);
    builder.add(Futures.expr(number.add(1).lt(0).choose(record.with("d", share), list)));
    return builder.build();
  }

  private static VoteRecord sampleVote() {
    return new VoteRecord(
        COMMIT,
        new TransactionId(1, 2, 3, 4),
        new Reply.Vote(5, FUTURES, false, new Usage(3, 40), List.of()),
        true,
        Map.of(KEYS.get(0), FUTURES.get(0)),
        Map.of(KEYS.get(1), 0),
        KEYS,
        List.of(Span.ALL),
        new Effects(
            List.of(Span.ALL),
            List.of(
                new Effects.ExpiryChange(KEYS.get(0), null, Effects.ALWAYS),
                new Effects.ExpiryChange(
                    KEYS.get(1), new Directive.Expire(5, false, Action.NOTHING), 0))));
  }

  private static DecisionRecord sampleDecision() {
    return new DecisionRecord(COMMIT, Map.of(2, new Decision(5, FUTURES)));
  }

  private static void key(byte[] bytes) {
    EncodedKey key = EncodedKey.decode(bytes);
    Group group = key.group().orElse(KeyGroup.NONE);
    if (key.isGrouped()) {
      group = group.isPinned() ? Group.pinned(group.slot()) : Group.of(group.parts().toArray());
    }
    expect(group.key(key.parts().toArray()).equals(key), key);
    expect(Span.prefix(key).contains(key) && key.partition(3) < 3, key);
    expect(key.toString().chars().noneMatch(Character::isISOControl), key);
  }

  private static void value(byte[] bytes) {
    EncodedValue value = EncodedValue.decode(bytes);
    expect(value.isAbsent() || Containers.from(plain(value)).equals(value), value);
    expect(value.toString().chars().noneMatch(Character::isISOControl), value);
  }

  private static Object plain(Value value) {
    return switch (value.type()) {
      case BOOLEAN -> value.asBoolean();
      case LONG -> value.asLong();
      case DECIMAL -> value.asDecimal();
      case STRING -> value.asString();
      case BYTES -> value.asBytes();
      case LIST -> value.asList().stream().map(DecoderFuzzer::plain).toList();
      case RECORD ->
          value.asRecord().entrySet().stream()
              .collect(Collectors.toMap(Map.Entry::getKey, field -> plain(field.getValue())));
    };
  }

  /** Whatever a program computes gets stored, so it must decode again. */
  private static void program(byte[] bytes) {
    Program program = Program.decode(bytes, KEYS);
    Evaluator evaluator = new Evaluator(program, FUTURES);
    for (int node = 0; node < program.size(); node++) {
      EncodedValue result;
      try {
        result = evaluator.evaluate(node);
      } catch (EvaluationException e) {
        result = EncodedValue.ABSENT;
      }
      expect(accepts(new ByteWriter(8).put(1).put(result.bytes()).finish()), "node " + node);
    }
  }

  private static void span(byte[] bytes) {
    ByteReader in = new ByteReader(bytes);
    Span span = Span.decode(in.getSized(), in.getSized(), in.hasMore());
    for (EncodedKey key : KEYS) {
      expect(span.contains(span.through(key)) && !span.after(key).contains(key), span);
    }
    expect(span.partition(3) < 3 && !span.toString().isEmpty(), span);
  }

  private static void stable(byte[] bytes, UnaryOperator<byte[]> decodeAndEncode) {
    byte[] once = decodeAndEncode.apply(bytes);
    expect(Arrays.equals(once, decodeAndEncode.apply(once)), "a record");
  }

  private static void expect(boolean holds, Object subject) {
    if (!holds) {
      throw new AssertionError("wrongly decoded: " + subject);
    }
  }
}
