package io.lsd.twopc.home;

import io.lsd.cc.Refusal;
import io.lsd.internal.data.EncodedKey;
import io.lsd.twopc.message.PendingReply;
import java.util.List;

/** A commit that has reached its home and has no outcome yet. */
interface Deciding {
  PendingReply listener();

  /** Ends it with no effect. */
  void refuse(Refusal refusal);

  /** The keys that it has had to wait for. */
  List<EncodedKey> waitedFor();
}
