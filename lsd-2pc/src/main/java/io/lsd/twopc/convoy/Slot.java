package io.lsd.twopc.convoy;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.twopc.home.Rider;
import io.lsd.twopc.message.Need;
import org.jspecify.annotations.Nullable;

/** One key that a convoy's riders need, or one prefix on one partition. */
final class Slot {
  final EncodedKey key;
  final int partition;

  /** Null on the home's own partition. */
  final @Nullable Voter voter;

  Need.@Nullable Use use;

  /** How many riders need it. */
  int riders;

  /** The last of them, so that none is counted twice. */
  @Nullable Rider lastRider;

  /** Whether its riders' clients are told that it is contended. */
  boolean flagged;

  Need.Status status = Need.Status.GRANTED;

  /** See {@link Need.Grant}. */
  String error = "";

  /** Elsewhere, its value as the riders so far have left it. */
  EncodedValue value = EncodedValue.ABSENT;

  /** At the home, its place among the values that are loaded. */
  int place;

  Slot(EncodedKey key, int partition, @Nullable Voter voter) {
    this.key = key;
    this.partition = partition;
    this.voter = voter;
  }

  Need.Use use() {
    return requireNonNull(use);
  }
}
