package io.lsd.internal.procedure;

import io.lsd.api.Condition;
import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A transaction that is recorded now and runs later, so it can neither observe nor end. */
public abstract class Unobserving implements Transaction {
  /** What is being recorded, as messages name it. */
  protected final String subject;

  protected Unobserving(String subject) {
    this.subject = subject;
  }

  protected final IllegalArgumentException observes(String call) {
    return new IllegalArgumentException(
        subject + " runs later, on the server, so it cannot observe, as " + call + " does");
  }

  protected final IllegalArgumentException refused(String call) {
    return new IllegalArgumentException(subject + " cannot call " + call);
  }

  @Override
  public final boolean isTrue(Condition condition) {
    throw observes("isTrue");
  }

  @Override
  public final boolean assume(Condition condition, boolean expected) {
    throw observes("assume");
  }

  @Override
  public final <T> T resolve(Lazy<T> future) {
    throw observes("resolve");
  }

  @Override
  public final Optional<Value> get(Key key) {
    throw observes("get");
  }

  @Override
  public final Map<Key, Value> getAll(Collection<Key> keys) {
    throw observes("getAll");
  }

  @Override
  public final List<Entry> scan(KeyRange range, int limit) {
    throw observes("scan");
  }

  @Override
  public final Stream<Entry> stream(KeyRange range) {
    throw observes("stream");
  }

  @Override
  public final Optional<Instant> expiresAt(Key key) {
    throw observes("expiresAt");
  }

  @Override
  public final boolean commit() {
    throw refused("commit");
  }

  @Override
  public final void abort() {
    throw refused("abort");
  }

  @Override
  public final Transaction retry() {
    throw refused("retry");
  }
}
