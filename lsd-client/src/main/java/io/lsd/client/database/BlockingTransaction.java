package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.cc.Directive;
import io.lsd.client.transaction.OpenTransaction;
import io.lsd.client.transaction.TransactionExpiries;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;

/** A transaction that its caller ends. */
class BlockingTransaction extends BlockingReader implements Transaction {
  final OpenTransaction open;

  BlockingTransaction(OpenTransaction open, Await await) {
    super(open, await);
    this.open = open;
  }

  @Override
  public LazyValue read(Key key) {
    return read(key, false);
  }

  @Override
  public LazyValue read(LazyKey key) {
    return await.call(() -> open.read(key));
  }

  @Override
  public LazyValue readForUpdate(Key key) {
    return read(key, true);
  }

  private LazyValue read(Key key, boolean forUpdate) {
    return open.readsLazily()
        ? await.result(open.read(key, forUpdate))
        : await.call(() -> open.read(key, forUpdate));
  }

  @Override
  public boolean isTrue(Condition condition) {
    return await.call(() -> open.isTrue(condition));
  }

  @Override
  public boolean assume(Condition condition, boolean expected) {
    return await.call(() -> open.assume(condition, expected));
  }

  @Override
  public void require(Condition condition, String label) {
    open.require(condition, label);
  }

  @Override
  public void require(Condition condition, String label, Lazy<?> detail) {
    open.require(condition, label, requireNonNull(detail, "the detail is null"));
  }

  @Override
  public <T> T resolve(Lazy<T> future) {
    return await.call(() -> open.resolve(future));
  }

  @Override
  public void write(Key key, Lazy<?> value) {
    open.write(key, value);
  }

  @Override
  public void write(LazyKey key, Lazy<?> value) {
    open.write(key, value);
  }

  @Override
  public void deleteRange(KeyRange range) {
    open.deleteRange(range);
  }

  @Override
  public void expire(Key key, Duration after) {
    await.result(open.expiries().change(key, TransactionExpiries.after(after, null)));
  }

  @Override
  public void expire(LazyKey key, Duration after) {
    await.result(open.expiries().change(key, TransactionExpiries.after(after, null)));
  }

  @Override
  public void expire(Key key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    await.result(open.expiries().change(key, open.expiries().withAction(after, action)));
  }

  @Override
  public void expire(LazyKey key, Duration after, BiConsumer<Transaction, LazyValue> action) {
    await.result(open.expiries().change(key, open.expiries().withAction(after, action)));
  }

  @Override
  public void persist(Key key) {
    await.result(open.expiries().change(key, Directive.Persist.INSTANCE));
  }

  @Override
  public Optional<Instant> expiresAt(Key key) {
    return await.call(() -> open.expiresAt(key));
  }

  @Override
  public boolean commit() {
    return await.call(() -> await.start(open::commit));
  }

  @Override
  public void abort() {
    open.abort();
  }

  @Override
  public Transaction retry() {
    OpenTransaction next = open.retry();
    return new BlockingTransaction(next, await.with(next));
  }
}
