package io.lsd.server.partition;

import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Pins;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.List;

/** Reads the time of a key's expiry, with the version of the key that it belongs to. */
final class ReadExpiryStep extends Observation {
  private final List<EncodedKey> keys;

  ReadExpiryStep(
      PartitionState state, Request.ReadExpiry request, long deadlineMillis, Responder responder) {
    super(state, request.context(), false, deadlineMillis, responder);
    this.keys = List.of(request.key(), Expiry.placeOf(request.key()));
  }

  @Override
  protected void attempt() {
    Pins values = load(keys, Long.MAX_VALUE);
    if (values != null) {
      Expiry expiry = Expiry.decode(values.get(1).value());
      EncodedValue due = expiry == null ? EncodedValue.ABSENT : EncodedValue.of(expiry.dueMillis());
      Versioned found = new Versioned(due, values.get(0).version());
      answer(values, new Reply.Values(ticket(), List.of(found), List.of()));
    }
  }
}
