package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LazyValue;
import io.lsd.api.Limits;
import io.lsd.api.Transaction;
import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.cc.Refusal;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.twopc.coordinator.Draft;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Expiries as a transaction states them and sees them. */
public final class TransactionExpiries {
  private TransactionExpiries() {}

  /** Checks the arguments of {@link Transaction#expire}, and records the action if there is one. */
  public static Directive.Expire after(
      Duration duration, @Nullable BiConsumer<Transaction, LazyValue> code) {
    if (requireNonNull(duration, "the duration is null").isNegative()) {
      throw new IllegalArgumentException("the duration of an expiry is negative: " + duration);
    }
    if (duration.compareTo(Limits.LONGEST_EXPIRY.multipliedBy(1000)) > 0) {
      // Its milliseconds may not fit a number.
      Limit.EXPIRY_MILLIS.check(Long.MAX_VALUE);
    }
    Action action = code == null ? null : Recording.action(code);
    return new Directive.Expire(duration.plusNanos(999_999).toMillis(), false, action);
  }

  /** When the key is due, after what the transaction has done to it. */
  static CompletableFuture<Optional<Instant>> expiresAt(
      AttemptCalls attemptCalls, ReadSet reads, EncodedKey key, List<Draft.Write> history) {
    return reads
        .observeKeysOf(history.stream().map(Draft.Write::value).toList())
        .thenCompose(
            unused -> {
              Directive last = lastChange(reads, history);
              if (last == null) {
                return reads
                    .observe(List.of(key))
                    .thenCompose(seen -> stored(attemptCalls, reads, key));
              }
              long nowMillis = attemptCalls.client.scheduler.wallMillis();
              return CompletableFuture.completedFuture(
                  last instanceof Directive.Expire expire
                      ? Optional.of(Instant.ofEpochMilli(expire.dueMillis(nowMillis)))
                      : Optional.empty());
            });
  }

  /** Null if the stored expiry stands. */
  private static @Nullable Directive lastChange(ReadSet reads, List<Draft.Write> history) {
    Directive last = null;
    boolean present = false;
    for (Draft.Write write : history) {
      if (write.directive() == null) {
        present = !reads.evaluation().of(write.value()).isAbsent();
        last = present ? last : Directive.Persist.INSTANCE;
      } else if (present) {
        last = write.directive();
      }
    }
    return last;
  }

  private static CompletableFuture<Optional<Instant>> stored(
      AttemptCalls attemptCalls, ReadSet reads, EncodedKey key) {
    long version = reads.versionOf(key);
    if (version == Versioned.ABSENT.version()) {
      return CompletableFuture.completedFuture(Optional.empty());
    }
    int partition = attemptCalls.client.cluster.partitionOf(key);
    return attemptCalls
        .call(partition, false, context -> new Request.ReadExpiry(context, key), Reply.Values.class)
        .thenApply(
            reply -> {
              Versioned due = reply.values().get(0);
              if (due.version() != version) {
                attemptCalls.end(
                    new Refusal(
                        Refusal.Reason.STALE_READ, key + " changed after it was read", key));
                throw attemptCalls.error();
              }
              return due.value().isAbsent()
                  ? Optional.empty()
                  : Optional.of(Instant.ofEpochMilli(due.value().asLong()));
            });
  }
}
