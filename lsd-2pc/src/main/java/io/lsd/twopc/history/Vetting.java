package io.lsd.twopc.history;

import io.lsd.cc.Refusal;
import io.lsd.cc.history.History;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps one bad request from putting every clock far ahead for good. A true time is one that some
 * partition has given, so in place of one that is far ahead, this partition takes the greatest of
 * its peers' clocks.
 */
final class Vetting {
  private static final long PLAUSIBLE_MICROS = 60_000_000;
  private static final long ASKING_MILLIS = 2_000;
  private static final int REQUEST_BYTES = 400;

  private record Held(long time, long bytes, Responder responder, Runnable serve) {}

  private final PartitionState state;
  private final History history;
  private final Network peers;

  /** Those for which the peers are being asked. */
  private final List<Held> current = new ArrayList<>();

  /** Those that came since, whose times may be later than the answers. */
  private final List<Held> next = new ArrayList<>();

  private int awaited;
  private @Nullable String failure;

  Vetting(PartitionState state, Network peers) {
    this.state = state;
    this.history = state.history();
    this.peers = peers;
  }

  boolean adopts(long time) {
    if (time <= history.clock() || !history.isTimed()) {
      return true;
    } else if (time - PLAUSIBLE_MICROS > Math.max(history.clock(), history.wallTime())) {
      return state.cluster().partitions() == 1;
    }
    history.advance(time);
    return true;
  }

  void vet(Request request, Responder responder, Runnable serve) {
    if (!state.memory().admitsWaiting()) {
      responder.reply(new Reply.Refused(Refusal.busy("waiting requests")));
      return;
    }
    Held held = new Held(request.time(), REQUEST_BYTES + weigh(request), responder, serve);
    state.memory().add(held.bytes);
    next.add(held);
    responder.parked();
    ask();
  }

  private static long weigh(Request request) {
    if (request instanceof Request.Commit commit) {
      return commit.footprint().weightBytes();
    } else if (request instanceof Request.PrepareConvoy prepare) {
      return prepare.weightBytes();
    }
    return request instanceof Request.Finish finish ? finish.decision().weightBytes() : 0;
  }

  private void ask() {
    if (awaited > 0 || next.isEmpty()) {
      return;
    }
    current.addAll(next);
    next.clear();
    failure = null;
    awaited = state.cluster().partitions() - 1;
    Request show = new Request.OfHistory(new HistoryRequest.Show());
    for (int peer = 0; peer < state.cluster().partitions(); peer++) {
      if (peer != state.index()) {
        peers.call(peer, show, state.nowMillis() + ASKING_MILLIS, this::answered);
      }
    }
  }

  private void answered(Reply reply) {
    if (reply instanceof Reply.Refused refused) {
      failure = refused.refusal().message();
    } else {
      history.advance(reply.clock());
    }
    boolean last = --awaited == 0;
    String why = failure;
    List<Held> due = new ArrayList<>();
    current.removeIf(held -> (last || held.time <= history.clock()) && due.add(held));
    next.removeIf(held -> held.time <= history.clock() && due.add(held));
    for (Held held : due) {
      state.memory().add(-held.bytes);
      if (why == null || held.time <= history.clock()) {
        held.serve.run();
      } else {
        String message =
            state.place() + " cannot check a time that is far ahead of its own: " + why;
        held.responder.reply(new Reply.Refused(Refusal.Reason.BUSY, message));
      }
    }
    ask();
  }
}
