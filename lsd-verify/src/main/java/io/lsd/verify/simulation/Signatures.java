package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.client.history.StoredCommit;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.KeyGroup;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Tells which call made a commit of the feed. Each writer also writes a key of its own, in the slot
 * of one that it writes anyway, so that this orders it with no other and adds no participant.
 */
final class Signatures {
  private final Map<Long, Machine> signers = new HashMap<>();
  private boolean wanted;

  void start() {
    wanted = true;
  }

  /** The key that the call is to write beside that one, if writers sign. */
  Optional<Key> sign(long call, Key written, Machine client) {
    signers.put(call, client);
    int slot = ((EncodedKey) written).partition(KeyGroup.SLOTS);
    return wanted ? Optional.of(Group.pinned(slot).key(call)) : Optional.empty();
  }

  /** The client that ran the call, which has signed. */
  Machine signer(long call) {
    return requireNonNull(signers.get(call));
  }

  static boolean isSignature(Key key) {
    return key.group().filter(Group::isPinned).isPresent();
  }

  /** The call that signed the commit, or 0. */
  static long callOf(StoredCommit commit) {
    return commit.results().writes().keySet().stream()
        .filter(Signatures::isSignature)
        .mapToLong(key -> (Long) key.parts().get(0))
        .findFirst()
        .orElse(0);
  }
}
