package io.lsd.twopc.history;

import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Storage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;
import java.util.List;
import java.util.function.Consumer;

/**
 * Reads one page of a base, with no lock and no snapshot. Each value and each expiry is as it was
 * at some instant of the read, which is enough: a replay sets every one that has changed since.
 */
final class Copying {
  private static final int PAGE_KEYS = 8192;
  private static final int PAGE_BYTES = 1 << 20;
  private static final int REQUEST_BYTES = 400;

  private final PartitionState state;
  private final HistoryRequest.Copy request;
  private final Responder responder;

  Copying(PartitionState state, HistoryRequest.Copy request, Responder responder) {
    this.state = state;
    this.request = request;
    this.responder = responder;
  }

  void start() {
    if (!state.memory().admitsWork()) {
      responder.reply(new Reply.Refused(Refusal.busy("requests")));
      return;
    }
    state.memory().add(REQUEST_BYTES);
    responder.parked();
    state.storage().current().scan(request.span(), PAGE_KEYS, PAGE_BYTES, this::readExpiries);
  }

  private void readExpiries(Page values) {
    long bytes = weigh(values);
    state.memory().add(bytes);
    Consumer<Page> then = places -> answer(values, places, REQUEST_BYTES + bytes);
    if (values.entries().isEmpty()) {
      then.accept(values);
    } else {
      Span places = Expiry.placesOf(request.span().through(values.lastKey()));
      state.storage().current().scan(places, PAGE_KEYS, PAGE_BYTES, then);
    }
  }

  private static long weigh(Page page) {
    long bytes = 0;
    for (Page.Row row : page.entries()) {
      bytes += (long) Storage.ROW_OVERHEAD_BYTES + row.key().bytes().length + row.value().size();
    }
    return bytes;
  }

  private void answer(Page values, Page places, long heldBytes) {
    Reply gone = Continuity.check(state, request.cluster(), request.history());
    Reply reply = gone != null ? gone : copied(values, places);
    Historian.confirm(
        state,
        confirmed -> {
          state.memory().add(-heldBytes);
          responder.reply(confirmed);
        },
        reply);
  }

  private Reply copied(Page values, Page places) {
    List<Page.Row> expiries =
        places.entries().stream()
            .map(row -> new Page.Row(Expiry.keyAt(row.key()), row.value()))
            .toList();
    EncodedKey last = values.more() ? values.lastKey() : null;
    last = places.more() ? Expiry.keyAt(places.lastKey()) : last;
    Span covered = last == null ? request.span() : request.span().through(last);
    List<Page.Row> rows =
        values.entries().stream().filter(row -> covered.contains(row.key())).toList();
    return new HistoryReply.Copied(rows, expiries, last, state.history().clock());
  }
}
