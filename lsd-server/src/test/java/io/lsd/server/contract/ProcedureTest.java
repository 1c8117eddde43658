package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.lsd.api.Arguments;
import io.lsd.api.Database;
import io.lsd.api.EvaluationException;
import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.Limits;
import io.lsd.api.Procedure;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.Reply;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProcedureTest {
  private static final Procedure ADD =
      Procedure.of(
          List.of("counter", "amount"),
          (tx, args) -> {
            LazyLong sum =
                tx.read(args.key("counter")).orElse(0).asLong().add(args.value("amount").asLong());
            tx.write(args.key("counter"), sum);
            return sum;
          });

  @OnEveryEngine
  void wrongArgumentsAreRefusedByName(Space space) {
    Map<String, Object[]> calls =
        Map.of(
            "takes [counter, amount], and the call has 1 argument", new Object[] {space.x},
            "'counter' must be a Key, not a String", new Object[] {"x", 1},
            "'amount' is null", new Object[] {space.x, null},
            "'amount' must be a value", new Object[] {space.x, space.y},
            "'amount' has the wrong type", new Object[] {space.x, "two"});
    calls.forEach(
        (message, arguments) -> {
          assertThatIllegalArgumentException()
              .isThrownBy(() -> space.db.call(ADD, arguments))
              .withMessageContaining(message);
          assertThatIllegalArgumentException()
              .isThrownBy(() -> space.db.callAsync(ADD, arguments))
              .withMessageContaining(message);
        });
    assertThat(space.get(space.x)).isNull();
  }

  @Test
  void aBodyThatObservesOrMisusesAParameterIsRefusedAtOnce() {
    Key key = Key.of("k");
    Map<String, BiConsumer<Transaction, Arguments>> bodies =
        Map.of(
            "as isTrue does", (tx, args) -> tx.isTrue(tx.read(key).exists()),
            "as get does", (tx, args) -> tx.get(key),
            "as reading a future key does",
                (tx, args) -> tx.read(args.key("p").append(tx.read(key))),
            "cannot call commit", (tx, args) -> tx.commit(),
            "no parameter 'q', only [p]", (tx, args) -> args.value("q"),
            "both as a key and as a value", (tx, args) -> tx.write(args.key("p"), args.value("p")),
            "the transaction around it",
                (tx, args) -> tx.expire(key, Duration.ZERO, (then, held) -> tx.write(key, held)));
    bodies.forEach(
        (message, body) ->
            assertThatIllegalArgumentException()
                .isThrownBy(
                    () ->
                        Procedure.of(
                            List.of("p"),
                            (tx, args) -> {
                              body.accept(tx, args);
                              return null;
                            }))
                .withMessageContaining(message));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Procedure.of(List.of("p", "p"), (tx, args) -> null))
        .withMessageContaining("repeated");
  }

  @OnEveryEngine
  void aResultThatCannotBeEvaluatedLeavesNothingWritten(Space space) {
    Procedure share =
        Procedure.of(
            List.of("among"),
            (tx, args) -> Space.add(tx, space.x, 6).div(args.value("among").asLong()));

    assertThatExceptionOfType(EvaluationException.class).isThrownBy(() -> space.db.call(share, 0));
    assertThat(space.db.call(share, 2)).contains(Value.of(3));
  }

  @OnEveryEngine
  void anActionRunsWithTheArgumentsOfItsCall(Space space) {
    Key stock = space.group(0).key("stock");
    Procedure hold =
        Procedure.of(
            List.of("stock", "count"),
            (tx, args) -> {
              LazyKey held = args.key("stock").append("hold");
              tx.write(held, 1);
              tx.expire(
                  held,
                  Duration.ZERO,
                  (then, last) -> then.write(args.key("stock"), args.value("count")));
              return null;
            });

    assertThat(space.db.call(hold, stock, 7)).isEmpty();
    space.db.when(tx -> tx.read(stock).exists()).join();
    assertThat(space.get(stock)).isEqualTo(7);
  }

  @Test
  void onlyTheResultIsStoredAndACallThatIsSentAgainAfterARestartGetsIt() {
    try (Cluster cluster = new Cluster(new Layout("occ-lsd", 1))) {
      Space space = cluster.space;
      Value row = Value.of("x".repeat(10_000));
      space.db.execute(tx -> tx.write(space.y, row));
      Procedure measure =
          Procedure.of(
              List.of(),
              (tx, args) -> Space.add(tx, space.x, 1).add(tx.read(space.y).asString().length()));
      List<Reply> replies = new CopyOnWriteArrayList<>();
      Database db =
          cluster.connect(
              Limits.DEFAULT_DEADLINE,
              call ->
                  call.send(
                      !call.isCommit()
                          ? call.callback()
                          : lost ->
                              Threads.start(
                                  () -> {
                                    cluster.restart();
                                    call.send(
                                        ((Consumer<Reply>) replies::add).andThen(call.callback()));
                                  })));

      assertThat(db.call(measure)).contains(Value.of(10_001));
      assertThat(((Reply.Committed) replies.get(0)).futures())
          .containsExactly(EncodedValue.of(10_001));
      assertThat(space.get(space.x)).isOne();
    }
  }

  @Test
  void manyCallsInFlightEachGetTheirOwnResult() {
    try (Cluster cluster = new Cluster(new Layout("2pl-lsd", 2));
        Database lazy =
            Lsd.connect(
                cluster.servers.addresses(), ClientOptions.defaults().withLazyConnect(true))) {
      List<CompletableFuture<Optional<Value>>> calls =
          Stream.generate(() -> lazy.callAsync(ADD, cluster.space.x, 1)).limit(2000).toList();

      assertThat(
              calls.stream()
                  .mapToLong(call -> call.join().orElseThrow().asLong())
                  .sorted()
                  .toArray())
          .isEqualTo(LongStream.rangeClosed(1, 2000).toArray());
    }
  }
}
