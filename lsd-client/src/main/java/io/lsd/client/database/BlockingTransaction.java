package io.lsd.client.database;

import io.lsd.api.Condition;
import io.lsd.api.Key;
import io.lsd.api.Lazy;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.client.transaction.OpenTransaction;

/** A transaction that its caller ends. */
class BlockingTransaction extends BlockingReader implements Transaction {
  private final OpenTransaction open;

  BlockingTransaction(OpenTransaction open) {
    super(open);
    this.open = open;
  }

  @Override
  public LazyValue read(Key key) {
    return Await.result(open.read(key, false));
  }

  @Override
  public LazyValue read(LazyKey key) {
    return Await.result(open.read(key));
  }

  @Override
  public LazyValue readForUpdate(Key key) {
    return Await.result(open.read(key, true));
  }

  @Override
  public boolean isTrue(Condition condition) {
    return Await.result(open.isTrue(condition));
  }

  @Override
  public boolean assume(Condition condition, boolean expected) {
    return Await.result(open.assume(condition, expected));
  }

  @Override
  public void require(Condition condition, String label) {
    open.require(condition, label);
  }

  @Override
  public <T> T resolve(Lazy<T> future) {
    return Await.result(open.resolve(future));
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
  public boolean commit() {
    return Await.result(open.commit());
  }

  @Override
  public void abort() {
    open.abort();
  }

  @Override
  public Transaction retry() {
    return new BlockingTransaction(open.retry());
  }
}
