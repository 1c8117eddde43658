package io.lsd.server.partition;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.Context;
import io.lsd.cc.Refusal;
import io.lsd.cc.lock.Holder;
import io.lsd.cc.step.Site;
import io.lsd.cc.store.Storage;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Responder;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The pinned snapshots of one partition. Each lives as long as its holder's lease. */
final class Snapshots {
  /** Each keeps old versions on disk from being compacted away. */
  private static final int MAX_SNAPSHOTS = 1024;

  private final Site site;
  private final Storage storage;
  private final Map<Holder, Storage.Snapshot> pinned = new HashMap<>();

  Snapshots(Site site, Storage storage) {
    this.site = site;
    this.storage = storage;
  }

  /** Pins the data once all that was applied before the freeze is synced, and unlocks. */
  void pin(Context context, Responder responder) {
    if (context.ticket() == 0) {
      responder.reply(
          new Reply.Refused(Refusal.Reason.INVALID, "freeze a snapshot before its pin"));
      return;
    }
    Holder holder = site.leases().holder(context, true);
    site.log()
        .afterSync(
            () -> {
              Refusal lost = holder.ended();
              if (lost == null && !pinned.containsKey(holder)) {
                pinned.put(holder, storage.pin());
                holder.onEnd(() -> requireNonNull(pinned.remove(holder)).release());
                site.locks().releaseAll(holder);
              }
              responder.reply(lost == null ? Reply.DONE : new Reply.Refused(lost));
            });
  }

  Storage.@Nullable View of(Holder holder) {
    return pinned.isEmpty() ? null : pinned.get(holder);
  }

  boolean isFull() {
    return pinned.size() >= MAX_SNAPSHOTS;
  }

  int size() {
    return pinned.size();
  }
}
