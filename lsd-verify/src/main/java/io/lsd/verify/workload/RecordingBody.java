package io.lsd.verify.workload;

import static java.util.concurrent.CompletableFuture.completedFuture;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.internal.expr.Futures;
import io.lsd.verify.history.JournalChecker;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.workload.WorkloadClient.Operations;
import io.lsd.verify.workload.WorkloadClient.Reads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One run of a transaction's body: performs the steps through the API and notes what they see. */
final class RecordingBody {
  /** What {@link OperationKind#GIVE_UP} throws. */
  static final class GaveUp extends RuntimeException {
    private static final long serialVersionUID = 1;

    GaveUp() {
      super("the body gave up", null, false, false);
    }
  }

  private static final Value NO_ELEMENTS = Value.list(List.of());

  private final Keys keys;
  private final boolean holdsLists;
  private final List<Operation> plan;
  private final List<Operation> done = new ArrayList<>();

  /** By position, the steps whose values the commit will tell. */
  private final Map<Integer, Supplier<Operation>> afterCommit = new TreeMap<>();

  RecordingBody(Keys keys, boolean holdsLists, List<Operation> plan) {
    this.keys = keys;
    this.holdsLists = holdsLists;
    this.plan = plan;
  }

  /** Performs the steps that are left. */
  CompletableFuture<?> perform(Function<Operation, CompletableFuture<Operation>> performer) {
    if (done.size() == plan.size()) {
      return completedFuture(true);
    }
    Operation step = plan.get(done.size());
    if (step.action() == OperationKind.GO_ON_IF_TRUE
        && Boolean.FALSE.equals(done.get(done.size() - 1).answer())) {
      return completedFuture(true);
    }
    return performer.apply(step).thenAccept(done::add).thenCompose(next -> perform(performer));
  }

  /** The steps so far. Requirements and divisions before that position held; one there did not. */
  List<Operation> steps(int verdictPosition) {
    List<Operation> steps = new ArrayList<>(done);
    for (int i = 0; i < steps.size() && i <= verdictPosition; i++) {
      Operation step = steps.get(i);
      if (step.action() == OperationKind.REQUIRE || step.action() == OperationKind.DIVIDE) {
        steps.set(i, step.answered(i < verdictPosition));
      }
    }
    return steps;
  }

  /** The first key of the first step so far that writes. */
  Optional<Key> firstWritten() {
    return done.stream()
        .filter(step -> step.action().writes())
        .findFirst()
        .map(step -> keys.key(step.key(0)));
  }

  /** The steps with all that a commit tells. */
  List<Operation> committedSteps() {
    List<Operation> steps = steps(Integer.MAX_VALUE);
    afterCommit.forEach((position, step) -> steps.set(position, step.get()));
    return steps;
  }

  CompletableFuture<Operation> observe(Reads tx, Operation step) {
    if (step.action() == OperationKind.GET) {
      return tx.getAll(step.keys().stream().map(keys::key).toList())
          .thenApply(found -> step.saw(numbers(found)));
    }
    KeyRange range = keys.range(step.key(0), step.key(1));
    return tx.scan(step.number() < 0 ? range.reversed() : range, (int) Math.abs(step.number()))
        .thenApply(
            entries -> {
              Map<Key, Value> found = new LinkedHashMap<>();
              entries.forEach(entry -> found.put(entry.key(), entry.value()));
              return step.saw(numbers(found));
            });
  }

  CompletableFuture<Operation> operate(Operations tx, Operation step) {
    return switch (step.action()) {
      case GET, SCAN -> observe(tx, step);
      case DELETE_RANGE -> {
        tx.deleteRange(keys.range(step.key(0), step.key(1)));
        yield completedFuture(step);
      }
      case EXPIRE, HOLD, PERSIST -> changeExpiry(tx, step).thenApply(changed -> step);
      case DAYS_LEFT -> tx.timeLeft(keys.key(step.key(0))).thenApply(left -> daysLeft(step, left));
      case PUT, DELETE -> act(tx, step, List.of());
      case COPY, SUM, DIVIDE -> readThenAct(tx, step, step.keys().subList(1, step.keys().size()));
      default -> readThenAct(tx, step, step.keys());
    };
  }

  CompletableFuture<Operation> getAlone(WorkloadClient connection, Operation step) {
    int key = step.key(0);
    return connection
        .get(keys.key(key))
        .thenApply(found -> step.saw(found.map(v -> Map.of(key, numbers(v))).orElse(Map.of())));
  }

  /** What the steps wait for, if they are those of a call of {@code when}. */
  Condition awaited(Transaction tx) {
    return plan.stream()
        .map(
            step -> {
              Condition reached = amount(tx.read(keys.key(step.key(0)))).gte(step.number());
              return Boolean.TRUE.equals(step.answer()) ? reached : reached.not();
            })
        .reduce(Condition::and)
        .orElseThrow();
  }

  private CompletableFuture<?> changeExpiry(Operations tx, Operation step) {
    Key key = keys.key(step.key(0));
    return switch (step.action()) {
      case EXPIRE -> tx.expire(key, Duration.ofDays(step.number()), null);
      case HOLD ->
          tx.expire(
              key, Duration.ofMillis(step.number()), (then, held) -> giveBack(then, held, step));
      default -> tx.persist(key);
    };
  }

  private void giveBack(Transaction then, LazyValue held, Operation step) {
    if (step.key(0) % 3 == 0) {
      // It changes nothing, and takes the stored expiry away by another route.
      then.deleteRange(keys.range(step.key(0), step.key(0) + 1));
    }
    Key stock = keys.key(step.key(1));
    Key receipt = keys.key(step.key(2));
    then.write(stock, amount(then.read(stock)).add(amount(held)));
    then.write(receipt, amount(then.read(receipt)).add(1));
  }

  private static Operation daysLeft(Operation step, Optional<Duration> left) {
    return step.saw(
        left.map(time -> Map.of(step.key(0), List.of(time.plusHours(12).toDays())))
            .orElse(Map.of()));
  }

  private CompletableFuture<Operation> readThenAct(
      Operations tx, Operation step, List<Integer> inputs) {
    boolean forUpdate =
        step.action() == OperationKind.RESOLVE || step.action() == OperationKind.SIGN;
    List<LazyValue> futures = new ArrayList<>();
    CompletableFuture<?> read = completedFuture(true);
    for (int input : inputs) {
      read =
          read.thenCompose(before -> tx.read(keys.key(input), forUpdate).thenAccept(futures::add));
    }
    return read.thenCompose(all -> act(tx, step, futures));
  }

  private CompletableFuture<Operation> act(Operations tx, Operation step, List<LazyValue> futures) {
    long number = step.number();
    Stream<Condition> each = futures.stream().map(future -> amount(future).gte(number));
    return switch (step.action()) {
      case ASK -> tx.isTrue(sum(futures).gte(number)).thenApply(step::answered);
      case ASK_EACH ->
          tx.isTrue(each.reduce(Condition::and).orElseThrow()).thenApply(step::answered);
      case ASK_ANY -> tx.isTrue(each.reduce(Condition::or).orElseThrow()).thenApply(step::answered);
      case ASSUME -> tx.assume(sum(futures).gte(number), true).thenApply(step::answered);
      case RESOLVE -> resolve(tx, futures.get(0), step, step.key(0));
      case GET_AT -> {
        LazyLong cell = pointee(futures.get(0), number);
        yield tx.read(keys.spread(cell))
            .thenCompose(
                future ->
                    tx.resolve(cell).thenCompose(key -> resolve(tx, future, step, key.intValue())));
      }
      case GIVE_UP -> CompletableFuture.failedFuture(new GaveUp());
      default -> {
        buffer(tx, step, futures);
        yield completedFuture(step);
      }
    };
  }

  /** The steps that send nothing before the commit. */
  private void buffer(Operations tx, Operation step, List<LazyValue> futures) {
    long number = step.number();
    switch (step.action()) {
      case GO_ON_IF_TRUE -> {}
      case PEEK -> afterCommit.put(done.size(), () -> peeked(step, futures));
      case REQUIRE -> tx.require(sum(futures).gte(number), String.valueOf(done.size()));
      case PUT_AT ->
          tx.write(keys.spread(pointee(futures.get(0), number)), amount(futures.get(1)).add(1));
      case SIGN, SIGN_APART -> sign(tx, step, sum(futures).add(1));
      default -> tx.write(keys.key(step.key(0)), written(step, futures));
    }
  }

  private Lazy<?> written(Operation step, List<LazyValue> futures) {
    return switch (step.action()) {
      case APPEND -> futures.get(0).orElse(NO_ELEMENTS).append(step.number());
      case PUT -> LazyLong.of(step.number());
      case DELETE -> Futures.absent();
      case ADD -> sum(futures).add(step.number());
      case COPY -> futures.get(0);
      case SUM -> sum(futures).mod(step.number());
      case DIVIDE -> LazyLong.of(step.number()).div(sum(futures));
      default -> throw new IllegalArgumentException(step + " writes no key");
    };
  }

  private void sign(Operations tx, Operation step, LazyLong ticket) {
    tx.write(keys.key(step.key(0)), ticket);
    tx.write(
        step.action() == OperationKind.SIGN
            ? keys.grouped(ticket.neg().add(JournalChecker.COUNTER))
            : keys.spread(ticket.add(JournalChecker.APART)),
        LazyLong.of(step.number()));
    afterCommit.put(done.size(), () -> step.saw(Map.of(step.key(0), List.of(ticket.get()))));
  }

  private static CompletableFuture<Operation> resolve(
      Operations tx, LazyValue future, Operation step, int key) {
    return tx.resolve(future.orElse(NO_ELEMENTS))
        .thenApply(
            value -> step.saw(value.equals(NO_ELEMENTS) ? Map.of() : Map.of(key, numbers(value))));
  }

  private static Operation peeked(Operation step, List<LazyValue> futures) {
    Map<Integer, List<Long>> seen = new TreeMap<>();
    for (int i = 0; i < futures.size(); i++) {
      if (futures.get(i).exists().get()) {
        seen.put(step.key(i), numbers(futures.get(i).get()));
      }
    }
    return step.saw(seen);
  }

  private LazyLong pointee(LazyValue future, long cells) {
    return amount(future).mod(cells).add(cells).mod(cells);
  }

  private LazyLong sum(List<LazyValue> futures) {
    return futures.stream().map(this::amount).reduce(LazyLong::add).orElseThrow();
  }

  private LazyLong amount(LazyValue future) {
    return holdsLists ? future.orElse(NO_ELEMENTS).size() : future.orElse(0).asLong();
  }

  private static Map<Integer, List<Long>> numbers(Map<Key, Value> found) {
    Map<Integer, List<Long>> numbers = new LinkedHashMap<>();
    found.forEach((key, value) -> numbers.put(Keys.number(key), numbers(value)));
    return numbers;
  }

  private static List<Long> numbers(Value value) {
    return value.type() == Value.Type.LIST
        ? value.asList().stream().map(Value::asLong).toList()
        : List.of(value.asLong());
  }
}
