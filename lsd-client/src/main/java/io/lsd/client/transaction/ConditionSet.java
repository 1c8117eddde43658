package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Op;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Sources;
import io.lsd.twopc.coordinator.Draft;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The conditions that a transaction has asked or assumed, with their answers.
 *
 * <p>A condition on one partition is asked there. Across partitions, OCC-LSD looks at the values
 * without recording them and leaves the answer to validation; 2PL-LSD splits the condition at
 * {@code and}, {@code or} and {@code not}, and takes R on what cannot be split. A condition that
 * cannot be evaluated is observed concretely, so that the error rests on validated values.
 */
final class ConditionSet {
  /**
   * Each question carries its whole expression, and under locks a partition keeps it. Once they
   * have taken this much, further conditions observe their values, which costs each node only once.
   */
  private static final long ASKED_BYTES = 8 << 20;

  /** About what a partition holds for a locked condition, and again for each of its keys. */
  private static final int HELD_BYTES = 400;

  private final AttemptCalls attemptCalls;
  private final ReadSet reads;
  private final int partitions;
  private final List<Draft.Answered> answered = new ArrayList<>(0);
  private long askedBytes;

  ConditionSet(AttemptCalls attemptCalls, ReadSet reads) {
    this.attemptCalls = attemptCalls;
    this.reads = reads;
    this.partitions = attemptCalls.client.cluster.partitions();
  }

  List<Draft.Answered> answered() {
    return answered;
  }

  boolean record(Expr condition, boolean answer) {
    answered.add(new Draft.Answered(condition, answer));
    return answer;
  }

  /** The paper's is-true (Figure 3). It chooses where the condition is evaluated. */
  CompletableFuture<Boolean> isTrue(Expr condition) {
    if (!attemptCalls.engine.isLazy() || askedBytes > ASKED_BYTES || reads.knows(condition)) {
      return concretely(condition);
    }
    if (partitions == 1 || !attemptCalls.engine.locksObservations()) {
      return ask(condition);
    }
    Sources sources = new Sources(reads.known(), partitions);
    Map<Expr, Boolean> answers = new HashMap<>();
    Deque<Expr> pending = new ArrayDeque<>(List.of(condition));
    return AsyncLoop.repeat(
            () -> pending.isEmpty() ? AsyncLoop.DONE : split(pending, answers, sources))
        .thenApply(unused -> requireNonNull(answers.get(condition)));
  }

  /**
   * Answers the top of the stack, or pushes the operand that it needs first. It lets 2PL-LSD lock
   * the paper's multi-future conditions (Section 3.3.4) across partitions.
   */
  private CompletableFuture<Boolean> split(
      Deque<Expr> pending, Map<Expr, Boolean> answers, Sources sources) {
    Expr node = pending.element();
    Op op = node.op();
    if ((op != Op.AND && op != Op.OR && op != Op.NOT) || sources.of(node) != Sources.SEVERAL) {
      return ask(node)
          .thenCompose(
              answer -> {
                answers.put(pending.pop(), answer);
                return AsyncLoop.AGAIN;
              });
    }
    Boolean first = answers.get(node.operand(0));
    boolean needsSecond = first != null && op != Op.NOT && first == (op == Op.AND);
    Expr decisive = node.operand(needsSecond ? 1 : 0);
    Boolean answer = answers.get(decisive);
    if (answer == null) {
      pending.push(decisive);
    } else {
      answers.put(pending.pop(), op == Op.NOT ? !answer : answer);
    }
    return AsyncLoop.AGAIN;
  }

  /** The client's half of is-true in the paper's Figure 4 and Figure 6. */
  private CompletableFuture<Boolean> ask(Expr condition) {
    if (askedBytes > ASKED_BYTES) {
      return concretely(condition);
    }
    ProgramBuilder builder = new ProgramBuilder(reads.known());
    int node = builder.add(condition);
    Program program = builder.build();
    Limit.TRANSACTION_KEYS.check(program.futures().size());
    int source = Sources.NONE;
    long bytes = program.code().length;
    for (EncodedKey key : program.futures()) {
      source = Sources.join(source, key.partition(partitions));
      bytes += key.bytes().length;
    }
    Limit.ENCODED_BYTES.check(bytes);
    boolean locks = attemptCalls.engine.locksObservations();
    askedBytes += bytes + (locks ? HELD_BYTES * (1L + program.futures().size()) : 0);
    if (source >= 0) {
      return attemptCalls
          .call(source, locks, c -> new Request.Ask(c, program, node), Reply.Answer.class)
          .thenCompose(answer -> accept(condition, answer.holds()));
    }
    if (source == Sources.NONE || locks) {
      return concretely(condition);
    }
    Fetch peek = new Fetch(attemptCalls, Limits.TRANSACTION_BYTES).add(program.futures(), false);
    return peek.result().thenCompose(found -> accept(condition, evaluate(program, node, found)));
  }

  private static @Nullable Boolean evaluate(
      Program program, int node, Map<EncodedKey, Versioned> found) {
    if (found.size() < program.futures().size()) {
      return null;
    }
    Map<EncodedKey, EncodedValue> values = new HashMap<>();
    found.forEach((key, read) -> values.put(key, read.value()));
    try {
      return new Evaluator(program, values).evaluate(node).asBoolean();
    } catch (EvaluationException | LimitExceededException e) {
      return null;
    }
  }

  private CompletableFuture<Boolean> accept(Expr condition, @Nullable Boolean answer) {
    return answer == null
        ? concretely(condition)
        : CompletableFuture.completedFuture(record(condition, answer));
  }

  private CompletableFuture<Boolean> concretely(Expr condition) {
    return reads.resolve(condition).thenApply(EncodedValue::asBoolean);
  }
}
