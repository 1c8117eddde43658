package io.lsd.twopc.history;

import io.lsd.cc.Refusal;
import io.lsd.cc.history.History;
import io.lsd.cc.history.Setting;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.participant.Participant;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/** All that a partition does for the history beyond filing its commits. */
public final class Historian {
  private final PartitionState state;
  private final History history;
  private final Participant participant;
  private final Vetting vetting;
  private final Switching switching;
  private final Readers readers;

  /** The commits that were in doubt at the first request to drain, and its generation. */
  private final Set<CommitId> undrained = new HashSet<>();

  private long drainedGeneration;

  public Historian(
      PartitionState state, Network peers, Participant participant, LongSupplier random) {
    this.state = state;
    this.history = state.history();
    this.participant = participant;
    this.vetting = new Vetting(state, peers);
    this.switching = new Switching(state, peers, random, this::show);
    this.readers = new Readers(state, participant);
  }

  /** Once the partition has read all its records. */
  public void recovered() {
    history.started(participant.bound());
  }

  /** Gives each reply the clock. History may be switched on while a request waits. */
  public Responder timing(Responder responder) {
    return new Responder() {
      @Override
      public void reply(Reply reply) {
        responder.reply(history.clock() == 0 ? reply : reply.at(history.clock()));
      }

      @Override
      public void parked() {
        responder.parked();
      }
    };
  }

  /** Moves the clock to the request's time and returns true, unless that has to be vetted. */
  public boolean adopts(Request request) {
    return vetting.adopts(request.time());
  }

  /** Has the request served once the clock is past all true times, or refuses it as busy. */
  public void vet(Request request, Responder responder, Runnable serve) {
    vetting.vet(request, responder, serve);
  }

  public void serve(HistoryRequest request, long deadlineMillis, Responder responder) {
    if (request instanceof HistoryRequest.Follow follow) {
      readers.follow(follow, deadlineMillis, responder);
    } else if (request instanceof HistoryRequest.Copy copy) {
      new Copying(state, copy, responder).start();
    } else if (request instanceof HistoryRequest.Show) {
      show(responder);
    } else if (!state.storage().hasCurrentFormat()) {
      responder.reply(
          new Reply.Refused(
              Refusal.Reason.INVALID,
              state.place() + " keeps no history until every member is upgraded"));
    } else if (request instanceof HistoryRequest.Switch round) {
      take(round);
      show(responder);
    } else {
      switching.keep((HistoryRequest.Keep) request, responder);
    }
  }

  private void take(HistoryRequest.Switch round) {
    history.adopt(round.setting());
    if (round.drain() && round.setting().generation() > drainedGeneration) {
      drainedGeneration = round.setting().generation();
      undrained.addAll(participant.inDoubtIds());
    }
  }

  private void show(Responder responder) {
    undrained.retainAll(participant.inDoubtIds());
    history.advance(history.wallTime());
    confirm(
        state,
        responder,
        new HistoryReply.State(
            history.setting(),
            state.storage().hasCurrentFormat(),
            history.clock(),
            state.scheduler().wallMillis(),
            history.floor(),
            history.bytes(),
            undrained.size()));
  }

  /** Replies once the clock is stored, and this partition is known to have had no successor. */
  static void confirm(PartitionState state, Responder responder, Reply reply) {
    state.history().record();
    state.log().afterSync(() -> responder.reply(reply));
  }

  /** Ends a round of events, just before the log is flushed. */
  public void flush() {
    readers.wake();
    history.record();
  }

  public void tick() {
    history.trim();
    readers.expire();
    switching.resume();
  }

  public void report(Map<String, Long> figures) {
    Setting setting = history.setting();
    boolean on = setting.stage() == Setting.Stage.ON;
    figures.put(PartitionStatus.HISTORY_KEPT, on ? 1L : 0L);
    if (history.isTimed()) {
      long wall = history.wallTime();
      long now = Math.max(history.clock(), wall);
      figures.put(PartitionStatus.HISTORY_BYTES, history.bytes());
      figures.put(PartitionStatus.HISTORY_MAX_BYTES, setting.maxBytes());
      figures.put(PartitionStatus.HISTORY_KEEP_MILLIS, setting.keepMillis());
      figures.put(PartitionStatus.HISTORY_EXTENT_MILLIS, on ? (now - history.floor()) / 1000 : 0);
      figures.put(PartitionStatus.HISTORY_READERS, (long) readers.size());
      figures.put(PartitionStatus.CLOCK_LEAD_MILLIS, (now - wall) / 1000);
    }
  }
}
