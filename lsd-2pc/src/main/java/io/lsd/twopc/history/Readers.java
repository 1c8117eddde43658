package io.lsd.twopc.history;

import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.history.History;
import io.lsd.cc.history.Place;
import io.lsd.cc.history.Results;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Page;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.participant.Participant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/**
 * Serves the readers of one partition's history. Each request says where its reader stands, so only
 * one that waits takes any memory.
 */
final class Readers {
  private static final int PAGE_PIECES = 4096;
  private static final int PAGE_BYTES = 512 << 10;
  private static final int POLL_BYTES = 400;

  private record Poll(HistoryRequest.Follow request, Responder responder, long untilMillis) {
    long weightBytes() {
      return (long) POLL_BYTES + request.span().from().length + request.span().to().length;
    }
  }

  private final PartitionState state;
  private final History history;
  private final Participant participant;
  private final Map<Long, Poll> waiting = new LinkedHashMap<>();

  Readers(PartitionState state, Participant participant) {
    this.state = state;
    this.history = state.history();
    this.participant = participant;
  }

  void follow(HistoryRequest.Follow request, long deadlineMillis, Responder responder) {
    Poll earlier = waiting.remove(request.reader());
    if (earlier != null) {
      refuse(earlier, "requests of this reader");
    }
    long untilMillis = Math.min(deadlineMillis, state.nowMillis() + request.waitMillis());
    Poll poll = new Poll(request, responder, untilMillis);
    Memory memory = state.memory();
    memory.addForWaiters(poll.weightBytes());
    responder.parked();
    if (!memory.admitsWork() || memory.waiterBytes() > 2 * memory.shareBytes()) {
      refuse(poll, "readers");
    } else if (isDue(poll, participant.bound()) || Continuity.check(state, request) != null) {
      answer(poll);
    } else {
      waiting.put(request.reader(), poll);
    }
  }

  private void refuse(Poll poll, String with) {
    reply(poll, new Reply.Refused(Refusal.busy(with)));
  }

  private void reply(Poll poll, Reply reply) {
    state.memory().addForWaiters(-poll.weightBytes());
    poll.responder.reply(reply);
  }

  private boolean isDue(Poll poll, long bound) {
    long read = poll.request.after().wholeThrough();
    long reach = poll.request.reach();
    return reach == 0 ? bound > read && history.lastTime() > read : bound > read || bound >= reach;
  }

  /** Answers those for whom there is news. */
  void wake() {
    if (!waiting.isEmpty()) {
      long bound = participant.bound();
      answerIf(poll -> isDue(poll, bound));
    }
  }

  /** Answers those whose time is up, so that their cursors move on. */
  void expire() {
    answerIf(poll -> poll.untilMillis <= state.nowMillis());
  }

  private void answerIf(Predicate<Poll> condition) {
    List<Poll> due = new ArrayList<>(0);
    waiting.values().removeIf(poll -> condition.test(poll) && due.add(poll));
    due.forEach(this::answer);
  }

  /** Fixes the bound, has it synced and confirmed, and only then reads up to it. */
  private void answer(Poll poll) {
    history.advance(history.wallTime());
    long bound = participant.bound();
    Place after = poll.request.after();
    Reply known = Continuity.check(state, poll.request);
    if (known == null && bound < after.time()) {
      known = new HistoryReply.Pieces(List.of(), after, 0, history.clock());
    } else if (known == null && Math.min(bound, history.lastTime()) <= after.wholeThrough()) {
      known = pieces(List.of(), Place.after(bound));
    }
    Reply ready = known;
    history.record();
    state.log().afterSync(ready == null ? () -> scan(poll, bound) : () -> reply(poll, ready));
  }

  private void scan(Poll poll, long bound) {
    Span rest = poll.request.after().through(bound);
    state
        .storage()
        .current()
        .scan(rest, PAGE_PIECES, PAGE_BYTES, page -> scanned(poll, bound, page));
  }

  private void scanned(Poll poll, long bound, Page page) {
    // Entries may have been dropped during the scan.
    Reply gone = Continuity.check(state, poll.request);
    if (gone != null) {
      history.record();
      state.log().afterSync(() -> reply(poll, gone));
      return;
    }
    List<HistoryReply.Piece> found = new ArrayList<>(page.entries().size());
    for (Page.Row row : page.entries()) {
      Place place = Place.of(row.key());
      byte[] content = within(poll.request.span(), place, row.value().asBytes());
      if (content.length > 0) {
        found.add(new HistoryReply.Piece(place, content));
      }
    }
    reply(poll, pieces(found, page.more() ? Place.of(page.lastKey()) : Place.after(bound)));
  }

  /** A piece of a longer entry cannot be read by itself, and is left to the reader. */
  private static byte[] within(Span span, Place place, byte[] piece) {
    if (span.contains(Span.ALL) || place.piece() > 0 || piece.length >= History.PIECE_BYTES) {
      return piece;
    }
    Results inside = Results.decode(piece).within(span);
    return inside.isEmpty() ? new byte[0] : inside.encode();
  }

  private Reply pieces(List<HistoryReply.Piece> found, Place last) {
    return new HistoryReply.Pieces(found, last, history.start(), history.clock());
  }

  int size() {
    return waiting.size();
  }
}
