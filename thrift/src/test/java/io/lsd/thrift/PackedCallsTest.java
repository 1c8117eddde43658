package io.lsd.thrift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Action;
import io.lsd.cc.Context;
import io.lsd.cc.Directive;
import io.lsd.cc.Execution;
import io.lsd.cc.Footprint;
import io.lsd.cc.Template;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.TRequest;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PackedCallsTest {
  private static final EncodedKey STAND_IN = KeyGroup.NONE.key("s");
  private static final EncodedKey KEY = KeyGroup.NONE.key("given");
  private static final EncodedValue VALUE = EncodedValue.of("v".repeat(300));

  private final PackedCalls.Decoder decoder = new PackedCalls.Decoder();

  /** It writes its argument to its key, has that expire, and returns what was there. */
  private static Request.Commit call(String label) {
    Program program = Program.decode(new byte[] {1, 0, 0, 2, 1, 0}, List.of(STAND_IN));
    List<Footprint.Write> writes =
        List.of(
            new Footprint.Write(STAND_IN, List.of(), 1),
            new Footprint.Write(
                STAND_IN, List.of(), 1, new Directive.Expire(5, false, Action.NOTHING)));
    Footprint form =
        new Footprint(
            program,
            List.of(),
            List.of(),
            List.of(new Footprint.Requirement(1, label)),
            writes,
            Usage.NONE);
    Template.Call call =
        new Template.Call(
            new Template(form, List.of(STAND_IN), List.of(1), 0), List.of(KEY), List.of(VALUE));
    Context context = new Context(new TransactionId(1, 2, 3, 4), 0, false);
    return new Request.Commit(
        context, new CommitId(0, 5, 6), call.footprint(), List.of(), false, 7, call);
  }

  private static TCall encode(Request request, Set<Feature> missing) {
    PackedCalls.Encoder encoder = new PackedCalls.Encoder(missing);
    return encoder.complete(
        new TCall(1).setRequests(List.of(new TNumberedRequest(1, encoder.encode(request), 1))));
  }

  private Request.Commit decode(TCall call) {
    return (Request.Commit) decoder.of(call).apply(call.requests.get(0).request);
  }

  @Test
  void aServerDecodesATemplateOnceAndGetsTheSameTransaction() {
    Request.Commit sent = call("label");
    Request.Commit first = decode(encode(sent, Set.of()));

    assertThat(first.footprint()).isEqualTo(sent.footprint());
    assertThat(first.time()).isEqualTo(7);
    assertThat(decode(encode(sent, Set.of())).call().template()).isSameAs(first.call().template());
  }

  @Test
  void aServerWithoutProceduresGetsAnOrdinaryCommitWhoseOutcomeGivesTheResultToo() {
    Request.Commit sent = call("label");
    Request.Commit received = decode(encode(sent, Set.of(Feature.PROCEDURES)));

    assertThat(received.call()).isNull();
    assertThat(received.footprint()).isEqualTo(sent.footprint());
    assertThat(new Evaluator(received.footprint().program(), List.of(VALUE)).evaluate(1))
        .isEqualTo(VALUE);
    EncodedValue before = EncodedValue.of(9);
    assertThat(sent.call().result(List.of(before))).isEqualTo(before);
    assertThat(sent.call().result(sent.call().outcome(before))).isEqualTo(before);
  }

  @Test
  void theTemplatesThatAServerKeepsAreBounded() {
    for (int i = 0; i < 2000; i++) {
      decode(encode(call(i + "x".repeat(500)), Set.of()));
    }

    assertThat(decoder.keptBytes()).isBetween(200 << 10, 256 << 10);
  }

  @Test
  void smallCallsOfALargeTemplateCannotFillTheServersMemory() {
    Program program = Program.decode(new byte[] {1, 0}, Collections.nCopies(10_000, STAND_IN));
    Footprint form = new Footprint(program, List.of(), List.of(), List.of(), List.of(), Usage.NONE);
    Template.Call large =
        new Template.Call(
            new Template(form, List.of(STAND_IN), List.of(), 0), List.of(KEY), List.of());
    Request.Commit small = call("label");
    TCall sent =
        encode(
            new Request.Commit(small.context(), small.id(), form, List.of(), false, 0, large),
            Set.of());
    Function<TRequest, Request> decode = decoder.of(sent);
    TRequest request = sent.requests.get(0).request;

    decode.apply(request);
    assertThatThrownBy(() -> IntStream.range(0, 10).forEach(i -> decode.apply(request)))
        .hasMessageContaining("too many calls");
  }

  @Test
  void aDamagedTemplateOrCallIsRefusedOrIsAValidOne() {
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      TCall call = encode(call("label"), Set.of());
      byte[] bytes =
          (i % 2 == 0
                  ? call.procedures.get(0)
                  : (ByteBuffer) call.requests.get(0).request.getFieldValue())
              .array();
      bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(i % 3 == 0 ? 4 : 256);
      try {
        Request.Commit commit = decode(call);
        List<EncodedValue> futures =
            Collections.nCopies(commit.footprint().program().futures().size(), VALUE);
        new Execution(commit.footprint(), futures, 0, List.of(commit.call().template().result()));
      } catch (IllegalArgumentException | LimitExceededException expected) {
        refused++;
      }
    }
    assertThat(refused).isGreaterThan(500);
  }
}
