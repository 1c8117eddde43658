package io.lsd.server.partition;

import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Pins;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayList;
import java.util.List;

/** Reads keys concretely, from the latest values or from a snapshot. */
final class ReadStep extends Observation {
  private static final int REPLY_BYTES = 2 << 20;
  private static final int KEY_OVERHEAD_BYTES = 64;

  private final Snapshots snapshots;
  private final Request.Read request;

  ReadStep(
      PartitionState state,
      Snapshots snapshots,
      Request.Read request,
      long deadlineMillis,
      Responder responder) {
    super(state, request.context(), false, deadlineMillis, responder);
    this.snapshots = snapshots;
    this.request = request;
  }

  static long weigh(List<EncodedKey> keys) {
    long bytes = 0;
    for (EncodedKey key : keys) {
      bytes += KEY_OVERHEAD_BYTES + key.bytes().length;
    }
    return bytes;
  }

  @Override
  protected void attempt() {
    Storage.View snapshot = snapshots.of(holder);
    if (snapshot == null) {
      readLatest();
    } else if (!refuseIf(state.refuseForeign(request.keys()))) {
      snapshot.read(
          request.keys(),
          REPLY_BYTES,
          found -> answer(new Reply.Values(ticket(), found, List.of())));
    }
  }

  /** A concrete read: the get of the paper's Figure 4, or the lock and get of Figure 6. */
  private void readLatest() {
    Pins values = load(request.keys(), REPLY_BYTES);
    if (values == null) {
      return;
    }
    Mode mode = locks && request.forUpdate() ? Mode.UPDATE : readMode();
    List<Claim> claims = new ArrayList<>(values.loaded());
    List<Versioned> found = new ArrayList<>(values.loaded());
    for (int i = 0; i < values.loaded(); i++) {
      claims.add(new Claim.OnKey(mode, request.keys().get(i)));
      found.add(values.get(i));
    }
    if (acquire(claims, locks)) {
      state.activity().observes(request.keys());
      answer(values, new Reply.Values(ticket(), found, waitedFor()));
    }
  }
}
