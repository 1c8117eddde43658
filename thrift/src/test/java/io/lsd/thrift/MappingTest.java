package io.lsd.thrift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Action;
import io.lsd.cc.Changes;
import io.lsd.cc.Context;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.history.Place;
import io.lsd.cc.history.Setting;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Program;
import io.lsd.thrift.generated.TCommit;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.TRequest;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.thrift.TDeserializer;
import org.apache.thrift.TException;
import org.apache.thrift.TSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MappingTest {
  private static final EncodedKey KEY = KeyGroup.hashed("shop", 7).key("k".repeat(500));
  private static final EncodedKey OTHER = KeyGroup.NONE.key(-3, new byte[300]);
  private static final EncodedValue VALUE = EncodedValue.of("v".repeat(700));
  private static final List<EncodedValue> VALUES = List.of(VALUE, EncodedValue.ABSENT);
  private static final TransactionId ID = new TransactionId(1, 2, 3, 4);
  private static final Context CONTEXT = new Context(ID, 5, true);
  private static final Context FRESH = new Context(new TransactionId(1, 2, 3, 0), 0, false);
  private static final CommitId COMMIT = new CommitId(6, -7, 8);
  private static final Introduction INTRODUCTION =
      new Introduction(1, new DirectoryIds(Collections.nCopies(99, 2L), List.of(3L, 4L)), 5, 6, 7);
  private static final Program PROGRAM =
      Program.decode(new byte[] {1, 0, 2, 0, 1, 1}, List.of(KEY, OTHER));
  private static final Footprint FULL =
      new Footprint(
          PROGRAM,
          List.of(new Footprint.Read(KEY, 9)),
          List.of(new Footprint.Answered(1, true), new Footprint.Answered(2, false)),
          List.of(new Footprint.Requirement(1, "in stock \u20ac")),
          List.of(
              new Footprint.Write(KEY, List.of(), ~0),
              new Footprint.Write(KEY, List.of(new Footprint.Hole(2, OTHER)), 1)),
          new Usage(10, 11));

  private static final Footprint DIRECTED =
      new Footprint(
          PROGRAM,
          List.of(),
          List.of(),
          List.of(new Footprint.Requirement(1, "with a detail", 0)),
          List.of(
              new Footprint.Write(
                  KEY, List.of(), 0, new Directive.Expire(1, false, Action.NOTHING)),
              new Footprint.Write(KEY, List.of(), 0, new Directive.Expire(2, true, null)),
              new Footprint.Write(KEY, List.of(), 0, Directive.Persist.INSTANCE),
              new Footprint.Write(
                  Footprint.Write.NO_KEY,
                  List.of(),
                  0,
                  new Directive.DeleteRange(Span.prefix(KEY)))),
          Usage.NONE);

  private static final Setting SETTING = new Setting(1, Setting.Stage.ON, 2, 3, 4, 5, 6);

  private static final Decision RIDERS =
      new Decision(
          23,
          List.of(),
          Collections.nCopies(
              9,
              new Changes(
                  Map.of(KEY, VALUE),
                  List.of(
                      new Effects.ExpiryChange(
                          KEY, new Directive.Expire(2, true, null), Effects.ALWAYS)),
                  24)),
          25,
          26);

  private static Footprint footprint(List<Footprint.Answered> conditions) {
    return new Footprint(PROGRAM, List.of(), conditions, List.of(), List.of(), Usage.NONE);
  }

  static List<Request> requests() {
    return List.of(
        new Request.Read(CONTEXT, List.of(KEY, OTHER), true),
        new Request.Read(FRESH, List.of(), false),
        new Request.Ask(CONTEXT, PROGRAM, 1),
        new Request.Scan(CONTEXT, Span.prefix(KEY).reversed(), 12),
        new Request.Narrow(CONTEXT, 13, KEY),
        new Request.Freeze(FRESH, Span.ALL),
        new Request.Pin(CONTEXT),
        new Request.Renew(Collections.nCopies(50, ID)),
        new Request.Release(ID),
        new Request.OpenSession(),
        new Request.Acknowledge(14, Collections.nCopies(50, 15L), true),
        new Request.Prepare(CONTEXT, COMMIT, FULL, 16),
        new Request.Commit(
            CONTEXT, COMMIT, FULL, List.of(new Request.Voter(17, 18, Collections.nCopies(99, 2)))),
        new Request.Commit(CONTEXT, COMMIT, footprint(List.of()), List.of()),
        new Request.Finish(COMMIT, new Decision(19, VALUES)),
        new Request.Commit(FRESH, COMMIT, footprint(List.of()), List.of(), true, 27),
        new Request.PrepareConvoy(
            COMMIT, ID, List.of(new Need(KEY, Need.Use.PREFIX, true)), 22, null),
        new Request.PrepareConvoy(
            COMMIT,
            ID,
            List.of(new Need(OTHER, Need.Use.READ, false)),
            0,
            new Request.Finish(COMMIT, RIDERS)),
        new Request.Inquire(COMMIT, 20),
        new Request.Settle(COMMIT),
        new Request.Commit(CONTEXT, COMMIT, DIRECTED, List.of()),
        new Request.Scan(CONTEXT, Span.ALL, 21, true),
        new Request.Get(ID, KEY),
        new Request.ReadExpiry(CONTEXT, KEY),
        new Request.Await(ID, PROGRAM, 1, true),
        new Request.StopWaiting(ID),
        new Request.HoldExpiries(CONTEXT),
        new Request.Prepare(CONTEXT, COMMIT, FULL, 0, false),
        new Request.Finish(COMMIT, Decision.abort(28)),
        new Request.OfHistory(new HistoryRequest.Show()),
        new Request.OfHistory(new HistoryRequest.Keep(1, 2, 3, true)),
        new Request.OfHistory(new HistoryRequest.Switch(SETTING, true)),
        new Request.OfHistory(
            new HistoryRequest.Follow(1, 2, 3, 4, new Place(5, 6, 7), Span.prefix(KEY), 8, 9)),
        new Request.OfHistory(new HistoryRequest.Copy(1, 2, Span.prefix(KEY))),
        new Request.Meet(null),
        new Request.Meet(INTRODUCTION),
        new Request.Status());
  }

  static List<Reply> replies() {
    List<Reply> replies = new ArrayList<>();
    replies.add(new Reply.Refused(Refusal.failedRequirement("label", VALUE)));
    for (Refusal.Reason reason : Refusal.Reason.values()) {
      replies.add(new Reply.Refused(reason, "\u20ac".repeat(300)));
    }
    Collections.addAll(
        replies,
        Reply.DONE,
        INTRODUCTION,
        new Reply.Refused(new Refusal(Refusal.Reason.WOUNDED, "why", KEY), VALUES, List.of(OTHER)),
        new Reply.ConvoyVote(
            15,
            List.of(
                new Need.Grant(Need.Status.GRANTED, VALUE, true, ""),
                new Need.Grant(Need.Status.LOCKED, EncodedValue.ABSENT, false, "why".repeat(99)))),
        new Reply.Decided(RIDERS),
        new HistoryReply.State(SETTING, true, 1, 2, 3, 4, 5),
        new HistoryReply.Pieces(List.of(), Place.after(1), 2, 3),
        new HistoryReply.Copied(
            List.of(new Page.Row(KEY, VALUE)), List.of(new Page.Row(OTHER, VALUE)), KEY, 1),
        new HistoryReply.Copied(List.of(), List.of(), null, 1),
        new HistoryReply.Gone("why"),
        new Reply.Values(1, List.of(new Versioned(VALUE, 2), Versioned.ABSENT), List.of(KEY)),
        new Reply.Answer(3, true),
        new Reply.Answer(3, false),
        new Reply.Answer(0, null),
        new Reply.Scanned(4, 5, new Page(List.of(new Page.Row(KEY, VALUE)), true)),
        new Reply.Frozen(6),
        new Reply.Opened(7),
        new Reply.Vote(8, VALUES, true, new Usage(9, 10), List.of(KEY)),
        new Reply.Committed(VALUES, List.of(OTHER)),
        new Reply.Committed(List.of(), List.of()),
        new Reply.Decided(new Decision(11, VALUES)),
        new Reply.Decided(Decision.ABORT),
        new PartitionStatus(
            Map.of("locks", 12L),
            List.of(new PartitionStatus.InDoubt(COMMIT, 13)),
            List.of(new WoundWait.Wait(ID, "W", KEY.toString(), FRESH.id())),
            List.of(new PartitionStatus.Conflicts(KEY, 14)),
            List.of(new PartitionStatus.FailedExpiry(KEY, "overflow"))));
    List.copyOf(replies).forEach(reply -> replies.add(reply.at(99)));
    return replies.stream().distinct().toList();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("requests")
  void requestSurvivesTheWireWithinItsEstimatedSize(Request request) throws TException {
    byte[] bytes =
        new TSerializer().serialize(new TNumberedRequest(1, Requests.encode(request), 2));
    TNumberedRequest read = new TNumberedRequest();
    new TDeserializer().deserialize(read, bytes);

    assertThat(Requests.decode(read.request)).isEqualTo(request);
    assertThat(Sizes.of(request)).isGreaterThanOrEqualTo(bytes.length);
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("replies")
  void replySurvivesTheWireWithinItsEstimatedSize(Reply reply) throws TException {
    byte[] bytes = new TSerializer().serialize(new TNumberedReply(1, Replies.encode(reply)));
    TNumberedReply read = new TNumberedReply();
    new TDeserializer().deserialize(read, bytes);

    assertThat(Replies.decode(read.reply)).isEqualTo(reply);
    assertThat(Sizes.of(reply)).isGreaterThanOrEqualTo(bytes.length);
  }

  private static Request.Commit packable() {
    Footprint footprint =
        new Footprint(
            PROGRAM,
            FULL.reads(),
            FULL.conditions(),
            List.of(FULL.requirements().get(0), DIRECTED.requirements().get(0)),
            List.of(
                new Footprint.Write(OTHER, List.of(), 0),
                new Footprint.Write(KeyGroup.NONE.key(1), List.of(), 2),
                FULL.writes().get(1)),
            FULL.elsewhere());
    return new Request.Commit(CONTEXT, COMMIT, footprint, List.of());
  }

  @Test
  void plainCommitIsPackedUnlessTheServerLacksThat() {
    TRequest packed = Requests.encode(packable(), Set.of());

    assertThat(packed.isSetPackedCommit()).isTrue();
    assertThat(Requests.decode(packed)).isEqualTo(packable());
    assertThat(Sizes.of(packable())).isGreaterThanOrEqualTo(packed.getPackedCommit().length);
    assertThat(Requests.encode(packable(), Set.of(Feature.PACKED)).isSetCommit()).isTrue();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("requests")
  void packingLosesNothingOfAnyRequest(Request request) {
    assertThat(Requests.decode(Requests.encode(request, Set.of()))).isEqualTo(request);
  }

  @Test
  void packedCommitThatIsCutOrChangedIsRefusedOrValid() {
    byte[] whole = Requests.encode(packable(), Set.of()).getPackedCommit();
    for (int place = 0; place < whole.length; place++) {
      TRequest cut = TRequest.packedCommit(Arrays.copyOf(whole, place));
      assertThatThrownBy(() -> Requests.decode(cut)).isInstanceOf(MalformedException.class);
      byte[] changed = whole.clone();
      changed[place] ^= (byte) 0xa5;
      Throwable thrown = catchThrowable(() -> Requests.decode(TRequest.packedCommit(changed)));
      if (thrown != null) {
        assertThat(thrown)
            .isInstanceOfAny(IllegalArgumentException.class, LimitExceededException.class);
      }
    }
  }

  @Test
  void examplesCoverEveryKindOfMessage() {
    assertThat(requests().stream().<Class<?>>map(Object::getClass))
        .contains(Request.class.getPermittedSubclasses());
    assertThat(replies().stream().<Class<?>>map(Object::getClass))
        .containsAll(
            Stream.of(Reply.class, HistoryReply.class)
                .<Class<?>>flatMap(kind -> Stream.of(kind.getPermittedSubclasses()))
                .filter(kind -> !kind.isInterface())
                .toList());
  }

  @Test
  void missingPartsAreNamed() {
    assertThatThrownBy(() -> Requests.decode(TRequest.commit(new TCommit())))
        .isInstanceOf(MalformedException.class)
        .hasMessage("the message has no context");
    assertThatThrownBy(() -> Requests.decode(new TRequest()))
        .isInstanceOf(MalformedException.class)
        .hasMessageContaining("kind");
  }

  @Test
  void requestWithMoreElementsThanACallTakesIsRefusedBeforeItIsSent() {
    int most = lsdConstants.CALL_ELEMENTS - 1;
    IntFunction<Request> request =
        count -> new Request.Acknowledge(1, Collections.nCopies(count, 0L), false);

    assertThat(Sizes.of(request.apply(most))).isLessThan(lsdConstants.FRAME_BYTES);
    assertThatThrownBy(() -> Sizes.of(request.apply(most + 1)))
        .isInstanceOf(LimitExceededException.class)
        .hasMessageContaining("510,000");
  }
}
