package io.lsd.twopc.history;

import io.lsd.cc.Refusal;
import io.lsd.cc.history.History;
import io.lsd.cc.history.Setting;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/**
 * Partition 0 switches the cluster's history on and off. It stores each stage before it tells the
 * others, and goes on from there after a restart. Each round ends everywhere before the next
 * begins.
 *
 * <p>To switch on, every partition starts its clock, and refuses prepares that would lose a time.
 * Each then waits until the votes that it holds have ended, since their commits may have no time or
 * a wrong one. History begins at the greatest clock that is read after that.
 */
final class Switching {
  private static final long CALL_MILLIS = 3_000;
  private static final long DRAIN_PAUSE_MILLIS = 20;
  private static final long FAILURE_PAUSE_MILLIS = 250;
  private static final int MOST_WAITING = 16;

  private final PartitionState state;
  private final History history;
  private final Network peers;
  private final LongSupplier random;
  private final Consumer<Responder> show;

  /** Who waits for the current generation to be in force everywhere. */
  private final Deque<Responder> waiting = new ArrayDeque<>();

  /** The setting that is being spread, or has been. */
  private Setting driven = Setting.NEVER;

  private boolean settled = true;

  Switching(PartitionState state, Network peers, LongSupplier random, Consumer<Responder> show) {
    this.state = state;
    this.history = state.history();
    this.peers = peers;
    this.random = random;
    this.show = show;
  }

  void keep(HistoryRequest.Keep request, Responder responder) {
    if (state.index() != 0) {
      responder.reply(new Reply.Refused(state.misdirected("a switch of the history", 0)));
      return;
    }
    if (request.generation() > history.setting().generation()) {
      while (!waiting.isEmpty()) {
        refuse(waiting.remove());
      }
      history.adopt(wanted(request));
    }
    resume();
    Setting now = history.setting();
    if (request.keepMillis() != now.keepMillis() || request.maxBytes() != now.maxBytes()) {
      refuse(responder);
    } else if (settled) {
      show.accept(responder);
    } else {
      if (waiting.size() == MOST_WAITING) {
        waiting.remove().reply(new Reply.Refused(Refusal.busy("copies of this request")));
      }
      waiting.add(responder);
      responder.parked();
    }
  }

  private void refuse(Responder overtaken) {
    String message = "another request has switched the history meanwhile; see: lsd history";
    Historian.confirm(state, overtaken, new Reply.Refused(Refusal.Reason.INVALID, message));
  }

  private Setting wanted(HistoryRequest.Keep request) {
    Setting last = history.setting();
    long generation = request.generation();
    long cluster = last.cluster() == 0 ? newId() : last.cluster();
    long keepMillis = request.keepMillis();
    long maxBytes = request.maxBytes();
    if (keepMillis == 0) {
      return new Setting(generation, Setting.Stage.STOPPING, cluster, last.history(), 0, 0, 0);
    }
    return last.files() && !request.anew()
        ? new Setting(
            generation, last.stage(), cluster, last.history(), keepMillis, maxBytes, last.begin())
        : new Setting(
            generation, Setting.Stage.STARTING, cluster, newId(), keepMillis, maxBytes, 0);
  }

  private long newId() {
    return random.getAsLong() | 1;
  }

  /** Spreads this partition's setting, unless that is under way or done. */
  void resume() {
    Setting setting = history.setting();
    if (state.index() != 0 || setting.equals(driven)) {
      return;
    }
    driven = setting;
    settled = false;
    history.record();
    state.log().afterSync(() -> new Round(setting, false, clock -> spread(setting)).start());
  }

  private void spread(Setting setting) {
    switch (setting.stage()) {
      case STARTING -> {
        Round read = new Round(setting, false, clock -> moveOn(setting.on(clock)));
        new Round(setting, true, clock -> read.start()).start();
      }
      case STOPPING -> moveOn(setting.off());
      case ON, OFF -> {
        settled = true;
        while (!waiting.isEmpty()) {
          show.accept(waiting.remove());
        }
      }
    }
  }

  private void moveOn(Setting next) {
    history.adopt(next);
    resume();
  }

  /** Asks every partition until it has answered, and gives their greatest clock. */
  private final class Round {
    private final HistoryRequest.Switch request;
    private final LongConsumer then;
    private int awaited = state.cluster().partitions();
    private long greatest;

    Round(Setting setting, boolean drain, LongConsumer then) {
      this.request = new HistoryRequest.Switch(setting, drain);
      this.then = then;
    }

    void start() {
      for (int partition = 0; partition < state.cluster().partitions(); partition++) {
        ask(partition);
      }
    }

    private boolean isCurrent() {
      return request.setting().equals(history.setting());
    }

    private void ask(int partition) {
      if (isCurrent()) {
        peers.call(
            partition,
            new Request.OfHistory(request),
            state.nowMillis() + CALL_MILLIS,
            reply -> answered(partition, reply));
      }
    }

    private void answered(int partition, Reply reply) {
      if (!(reply instanceof HistoryReply.State answer)) {
        state.scheduler().schedule(FAILURE_PAUSE_MILLIS, () -> ask(partition));
      } else if (request.drain() && answer.undrained() > 0) {
        state.scheduler().schedule(DRAIN_PAUSE_MILLIS, () -> ask(partition));
      } else {
        greatest = Math.max(greatest, answer.clock());
        if (--awaited == 0 && isCurrent()) {
          then.accept(greatest);
        }
      }
    }
  }
}
