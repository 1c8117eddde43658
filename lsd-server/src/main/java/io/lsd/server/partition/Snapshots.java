package io.lsd.server.partition;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Storage;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The pinned snapshots of one partition. Each lives as long as its holder's lease. */
final class Snapshots {
  /** Each keeps old versions on disk from being compacted away. */
  private static final int MAX_SNAPSHOTS = 1024;

  private final PartitionState state;
  private final Storage storage;
  private final Set<Holder> admitted = new HashSet<>();
  private final Map<Holder, Storage.Snapshot> pinned = new HashMap<>();

  Snapshots(PartitionState state, Storage storage) {
    this.state = state;
    this.storage = storage;
  }

  /** Pins the data once all that was applied before the freeze is synced, and unlocks. */
  void pin(Context context, Responder responder) {
    Holder holder = state.leases().holder(context, false);
    if (holder.ended() == null && !admitted.contains(holder)) {
      responder.reply(
          new Reply.Refused(Refusal.Reason.INVALID, "freeze a snapshot before its pin"));
      return;
    }

    state
        .log()
        .afterSync(
            () -> {
              Refusal lost = holder.ended();
              if (lost == null && !pinned.containsKey(holder)) {
                pinned.put(holder, storage.pin());
                holder.onEnd(() -> requireNonNull(pinned.remove(holder)).release());
                state.locks().releaseAll(holder);
              }
              responder.reply(lost == null ? Reply.DONE : new Reply.Refused(lost));
            });
  }

  Storage.@Nullable View of(Holder holder) {
    return pinned.isEmpty() ? null : pinned.get(holder);
  }

  /** Reserves room for the holder's snapshot, so that its pin never waits with the range locked. */
  boolean admit(Holder holder) {
    if (admitted.size() < MAX_SNAPSHOTS && admitted.add(holder)) {
      holder.onEnd(() -> admitted.remove(holder));
    }
    return admitted.contains(holder);
  }

  int size() {
    return pinned.size();
  }
}
