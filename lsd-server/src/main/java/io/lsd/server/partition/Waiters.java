package io.lsd.server.partition;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Limits;
import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.Scheduler;
import io.lsd.cc.TransactionId;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.WriteListener;
import io.lsd.cc.store.Pins;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.internal.data.SpanMap;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The calls of {@code when} that wait here. They take no locks. Each is evaluated when it comes,
 * and again at the end of a round of events in which one of its keys was written.
 *
 * <p>A transaction that is prepared when a waiter comes may have been acknowledged already, so the
 * waiter is not evaluated before that has ended. One that is prepared later commits after the call.
 * Yet it too may be acknowledged before it ends here, and before another key of the condition is
 * written. So a condition over several keys counts only while none has a prepared writer.
 */
final class Waiters {
  private static final int WAITER_BYTES = 600;
  private static final int KEY_BYTES = 250;

  /** Evaluation rests a millisecond for this much of it, so that it takes little from commits. */
  private static final int WORK_BYTES_PER_MILLI = 2_000;

  /** What loading and judging a waiter counts for, beside its program and its work. */
  private static final int EVALUATION_BYTES = 64;

  private static final int ROUND_WORK_BYTES = 1 << 20;
  private static final int LONGEST_REST_MILLIS = 100;

  /** A waiter that has lost so many turns to prepared writers queues with an {@link AwaitStep}. */
  private static final int MOST_TURNS_LOST = 4;

  private static final Reply HOLDS = new Reply.Answer(0, true);
  private static final Reply NOT_YET = new Reply.Answer(0, false);

  private static final class Waiter {
    final Request.Await request;
    final Responder responder;
    final long deadlineMillis;
    final long weightBytes;

    /** The prepared writers of its keys that it still has to wait for. */
    final Set<Holder> writers = new LinkedHashSet<>(0);

    int turnsLost;

    /** Whether its values are on their way, from the disk or from its step. */
    boolean loading;

    boolean ended;

    Waiter(Request.Await request, Responder responder, long deadlineMillis) {
      this.request = request;
      this.responder = responder;
      this.deadlineMillis = deadlineMillis;
      this.weightBytes =
          WAITER_BYTES + 2 * request.program().sizeWithKeys() + (long) KEY_BYTES * keys().size();
    }

    List<EncodedKey> keys() {
      return request.program().futures();
    }
  }

  private final PartitionState state;
  private final Memory memory;
  private final Scheduler scheduler;
  private final Map<TransactionId, Waiter> byId = new LinkedHashMap<>();
  private final Map<EncodedKey, Set<Waiter>> byKey = new HashMap<>();
  private final Map<Holder, Set<Waiter>> byWriter = new HashMap<>();
  private final Set<EncodedKey> written = new LinkedHashSet<>();
  private final NavigableMap<byte[], EncodedKey> sortedKeys =
      new TreeMap<>(Arrays::compareUnsigned);

  /** Ranges whose keys are in {@link #written} already. */
  private final SpanMap deleted = new SpanMap();

  private final Set<Waiter> due = new LinkedHashSet<>();
  private long workBytes;
  private boolean resting;

  Waiters(PartitionState state) {
    this.state = state;
    this.memory = state.memory();
    this.scheduler = state.scheduler();
  }

  void add(Request.Await request, long deadlineMillis, Responder responder) {
    stop(request.id());
    Waiter waiter = new Waiter(request, responder, deadlineMillis);
    if (memory.waiterBytes() + waiter.weightBytes > memory.shareBytes()) {
      if (request.again()) {
        lookOnce(waiter);
      } else {
        responder.reply(new Reply.Refused(tooMany()));
      }
      return;
    }
    memory.addForWaiters(waiter.weightBytes);
    byId.put(request.id(), waiter);
    for (EncodedKey key : waiter.keys()) {
      byKey.computeIfAbsent(key, unused -> new LinkedHashSet<>(2)).add(waiter);
      sortedKeys.put(key.bytes(), key);
    }
    deleted.removeUpTo(1);
    followWriters(waiter);
    due.add(waiter);
    responder.parked();
  }

  /**
   * Has the waiter wait for the prepared writers of its keys, and returns whether there are any.
   */
  private boolean followWriters(Waiter waiter) {
    for (EncodedKey key : waiter.keys()) {
      Holder writer = state.locks().writerOf(key);
      if (writer != null) {
        waiter.writers.add(writer);
        byWriter.computeIfAbsent(writer, this::follow).add(waiter);
      }
    }
    return !waiter.writers.isEmpty();
  }

  /** For a wait that was accepted before. Those that took its place may never leave. */
  private void lookOnce(Waiter waiter) {
    Runnable busy = () -> waiter.responder.reply(new Reply.Refused(Refusal.busy("waiters")));
    Consumer<Pins> whenFree =
        values -> {
          if (holds(waiter, values)) {
            values.afterConfirmed(() -> waiter.responder.reply(HOLDS));
          } else {
            busy.run();
          }
        };
    waiter.responder.parked();
    new AwaitStep(state, waiter.keys(), whenFree, busy).start(waiter.weightBytes);
  }

  private Refusal tooMany() {
    return new Refusal(
        Refusal.Reason.LIMIT_EXCEEDED,
        "the partition has no memory for more than its "
            + byId.size()
            + " waiters; cancel some, or give its server a larger heap");
  }

  private Set<Waiter> follow(Holder writer) {
    Set<Waiter> behind = new LinkedHashSet<>();
    writer.onEnd(
        () -> {
          byWriter.remove(writer);
          behind.forEach(waiter -> waiter.writers.remove(writer));
          due.addAll(behind);
        });
    return behind;
  }

  /** Ends that wait, if it is here. */
  void stop(TransactionId id) {
    Waiter waiter = byId.get(id);
    if (waiter != null) {
      remove(waiter);
      waiter.responder.reply(NOT_YET);
    }
  }

  /** Sends away those whose time is up. Their clients come again, unless they have gone. */
  void expire() {
    long nowMillis = scheduler.nowMillis();
    List<TransactionId> late = new ArrayList<>();
    for (Waiter waiter : byId.values()) {
      if (waiter.deadlineMillis <= nowMillis) {
        late.add(waiter.request.id());
      }
    }
    late.forEach(this::stop);
  }

  private void remove(Waiter waiter) {
    waiter.ended = true;
    memory.addForWaiters(-waiter.weightBytes);
    byId.remove(waiter.request.id());
    due.remove(waiter);
    waiter.writers.forEach(writer -> requireNonNull(byWriter.get(writer)).remove(waiter));
    for (EncodedKey key : waiter.keys()) {
      byKey.computeIfPresent(key, (same, all) -> all.remove(waiter) && all.isEmpty() ? null : all);
      if (!byKey.containsKey(key)) {
        sortedKeys.remove(key.bytes());
      }
    }
  }

  /** See {@link WriteListener}. */
  void written(Set<EncodedKey> keys, List<Span> ranges) {
    if (byKey.isEmpty()) {
      return;
    }
    for (EncodedKey key : keys) {
      if (byKey.containsKey(key)) {
        written.add(key);
      }
    }
    for (Span range : ranges) {
      for (Span unseen : deleted.gapsIn(range)) {
        written.addAll(sortedKeys.subMap(unseen.from(), unseen.to()).values());
      }
      if (!written.isEmpty()) {
        deleted.put(range, 1);
      }
    }
  }

  /** Evaluates those whose answer may have changed, unless it is resting. */
  void evaluate() {
    if (resting || (written.isEmpty() && due.isEmpty())) {
      return;
    }
    written.forEach(key -> due.addAll(byKey.getOrDefault(key, Set.of())));
    written.clear();
    deleted.removeUpTo(1);
    for (int left = due.size();
        left > 0 && !due.isEmpty() && workBytes < ROUND_WORK_BYTES;
        left--) {
      Waiter waiter = due.iterator().next();
      due.remove(waiter);
      if (waiter.writers.isEmpty() && !waiter.loading) {
        load(waiter, state.store().follow(waiter.keys()));
      }
    }
    long restMillis = Math.min(LONGEST_REST_MILLIS, workBytes / WORK_BYTES_PER_MILLI);
    workBytes = 0;
    if (restMillis > 0 || !due.isEmpty()) {
      resting = true;
      scheduler.schedule(Math.max(1, restMillis), () -> resting = false);
    }
  }

  private void load(Waiter waiter, Pins values) {
    Pins.Progress progress =
        waiter.ended
            ? Pins.Progress.DONE
            : values.load(Limits.TRANSACTION_BYTES, () -> false, () -> load(waiter, values));
    waiter.loading = progress == Pins.Progress.LOADING;
    if (waiter.loading) {
      return;
    }
    if (progress == Pins.Progress.BUSY) {
      due.add(waiter);
    } else {
      judge(waiter, values);
    }
    values.release();
  }

  private void judge(Waiter waiter, Pins values) {
    if (waiter.ended || !holds(waiter, values)) {
      return;
    }
    if (waiter.keys().size() == 1 || !followWriters(waiter)) {
      remove(waiter);
      values.afterConfirmed(() -> waiter.responder.reply(HOLDS));
    } else if (++waiter.turnsLost % MOST_TURNS_LOST == 0) {
      queue(waiter);
    }
  }

  private void queue(Waiter waiter) {
    waiter.loading = true;
    Consumer<Pins> whenFree =
        values -> {
          waiter.loading = false;
          judge(waiter, values);
        };
    Runnable whenRefused =
        () -> {
          waiter.loading = false;
          if (!waiter.ended) {
            due.add(waiter);
          }
        };
    new AwaitStep(state, waiter.keys(), whenFree, whenRefused).start(ReadStep.weigh(waiter.keys()));
  }

  private boolean holds(Waiter waiter, Pins values) {
    Program program = waiter.request.program();
    if (values.loadedBytes() > Limits.TRANSACTION_BYTES) {
      return false;
    }
    Evaluator evaluator = new Evaluator(program, values.values(0));
    boolean holds = evaluator.answers(waiter.request.condition(), true);
    workBytes += EVALUATION_BYTES + program.code().length + evaluator.workBytes();
    return holds;
  }

  int size() {
    return byId.size();
  }
}
