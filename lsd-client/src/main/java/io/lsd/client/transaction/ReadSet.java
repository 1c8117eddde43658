package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Limits;
import io.lsd.cc.Footprint;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Limit;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.KnownValues;
import io.lsd.internal.expr.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The keys that a transaction has read: each is a future until it is observed, and then known. */
final class ReadSet {
  private final AttemptCalls attemptCalls;
  private final Scope scope;
  private final Map<EncodedKey, Expr> leaves = new LinkedHashMap<>();
  private final Map<EncodedKey, EncodedValue> known = new HashMap<>();
  private final KnownValues evaluation = new KnownValues(known);
  private final List<Footprint.Read> versions = new ArrayList<>(0);

  /** The same, as far as they have been asked for. */
  private final Map<EncodedKey, Long> versionsByKey = new HashMap<>(0);

  /** Keys that an earlier attempt wrote, so that this one probably will. */
  private final Set<EncodedKey> likelyWritten;

  /** The keys read for update, each with whether it has that lock already. */
  private final Map<EncodedKey, Boolean> forUpdate = new HashMap<>(0);

  /** The keys that were read for update after they had been observed, and lack that lock. */
  private final Set<EncodedKey> upgrades = new LinkedHashSet<>(0);

  private long knownBytes;

  ReadSet(AttemptCalls attemptCalls, Scope scope, Set<EncodedKey> likelyWritten) {
    this.attemptCalls = attemptCalls;
    this.scope = scope;
    this.likelyWritten = likelyWritten;
  }

  /** The future for the value that the key has before this transaction's writes. */
  Expr future(EncodedKey key) {
    return leaves.computeIfAbsent(key, unused -> Expr.read(key, scope));
  }

  void markForUpdate(EncodedKey key) {
    if (attemptCalls.engine.locksObservations()
        && forUpdate.putIfAbsent(key, false) == null
        && known.containsKey(key)) {
      upgrades.add(key);
    }
  }

  Map<EncodedKey, EncodedValue> known() {
    return known;
  }

  /** Evaluates expressions whose keys are all known. */
  KnownValues evaluation() {
    return evaluation;
  }

  /**
   * The keys to observe for these expressions. What was evaluated before is not gone through again,
   * so every key that it might have and that lacks its update lock is included.
   */
  List<EncodedKey> keysToObserve(List<Expr> exprs) {
    List<EncodedKey> keys = evaluation.keysOfUnseen(exprs);
    return upgrades.isEmpty() ? keys : Stream.concat(keys.stream(), upgrades.stream()).toList();
  }

  /** Whether the expression reads only keys that are known. */
  boolean knows(Expr expr) {
    return !known.isEmpty() && known.keySet().containsAll(evaluation.keysOfUnseen(List.of(expr)));
  }

  /**
   * Observes the keys that are not known yet, or that lack their update lock. This is where the
   * read set of the paper's Figure 4 grows.
   */
  CompletableFuture<Boolean> observe(Collection<EncodedKey> keys) {
    Set<EncodedKey> shared = new LinkedHashSet<>();
    Set<EncodedKey> exclusive = new LinkedHashSet<>();
    for (EncodedKey key : keys) {
      boolean isKnown = known.containsKey(key);
      if (!isKnown && likelyWritten.contains(key)) {
        markForUpdate(key);
      }
      if (!forUpdate.getOrDefault(key, true)) {
        exclusive.add(key);
      } else if (!isKnown) {
        shared.add(key);
      }
    }
    if (shared.isEmpty() && exclusive.isEmpty()) {
      return AsyncLoop.DONE;
    }
    Limit.TRANSACTION_KEYS.check((long) known.size() + shared.size());
    Limit.TRANSACTION_KEYS.check(exclusive.size());
    Fetch fetch = new Fetch(attemptCalls, Limits.TRANSACTION_BYTES);
    return fetch
        .add(shared, false)
        .add(exclusive, true)
        .result()
        .thenApply(found -> learn(found, exclusive));
  }

  private boolean learn(Map<EncodedKey, Versioned> found, Set<EncodedKey> exclusive) {
    long bytes = knownBytes;
    for (Map.Entry<EncodedKey, Versioned> read : found.entrySet()) {
      bytes += known.containsKey(read.getKey()) ? 0 : read.getValue().value().size();
    }
    Limit.TRANSACTION_BYTES.check(bytes);
    knownBytes = bytes;
    exclusive.forEach(key -> forUpdate.put(key, true));
    exclusive.forEach(upgrades::remove);
    found.forEach(
        (key, read) -> {
          if (known.putIfAbsent(key, read.value()) == null) {
            versions.add(new Footprint.Read(key, read.version()));
          }
        });
    return true;
  }

  /** Observes every key that the expressions read. */
  CompletableFuture<Boolean> observeKeysOf(List<Expr> exprs) {
    return attemptCalls.engine.isLazy() ? observe(keysToObserve(exprs)) : AsyncLoop.DONE;
  }

  /** Observes every key that the expression reads, and evaluates it. */
  CompletableFuture<EncodedValue> resolve(Expr expr) {
    return observeKeysOf(List.of(expr)).thenApply(unused -> evaluation.of(expr));
  }

  /** The version at which a key was observed. */
  long versionOf(EncodedKey key) {
    for (int i = versionsByKey.size(); i < versions.size(); i++) {
      versionsByKey.put(versions.get(i).key(), versions.get(i).version());
    }
    return requireNonNull(versionsByKey.get(key));
  }

  List<Footprint.Read> versions() {
    return versions;
  }

  /** The keys that were read and never observed. */
  List<EncodedKey> futures() {
    List<EncodedKey> futures = new ArrayList<>(leaves.size());
    for (EncodedKey key : leaves.keySet()) {
      if (!known.containsKey(key)) {
        futures.add(key);
      }
    }
    return futures;
  }
}
