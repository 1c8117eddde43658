package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.cc.Directive;
import io.lsd.cc.store.Expiry;
import io.lsd.client.transaction.OpenSnapshot;
import io.lsd.internal.data.EncodedValue;
import java.util.Map;
import java.util.stream.Stream;

/** What export and import need of expiries, beyond the public API. */
public final class StoredExpiries {
  private StoredExpiries() {}

  /** The expiries in the view of a snapshot, in the order of their keys. */
  public static Stream<Map.Entry<Key, Directive.Expire>> in(ReadTransaction snapshot) {
    return in(snapshot, KeyRange.all());
  }

  /** The same for the keys of a range. */
  public static Stream<Map.Entry<Key, Directive.Expire>> in(
      ReadTransaction snapshot, KeyRange range) {
    BlockingReader view = (BlockingReader) snapshot;
    return view.stream(((OpenSnapshot) view.reader).expiries(range))
        .map(
            entry -> {
              Expiry expiry = requireNonNull(Expiry.decode((EncodedValue) entry.value()));
              return Map.entry(
                  entry.key(), new Directive.Expire(expiry.dueMillis(), true, expiry.action()));
            });
  }

  /** {@link Transaction#expire} with an expiry that was stored before. */
  public static void restore(Transaction transaction, Key key, Directive.Expire expiry) {
    BlockingTransaction blocking = (BlockingTransaction) transaction;
    blocking.await.result(blocking.open.expiries().change(key, expiry));
  }

  /**
   * Has no key expire until the result is run, the client dies, or the key's partition restarts.
   */
  public static Runnable hold(Database database) {
    return ((ClusterDatabase) database).holdExpiries();
  }

  /** Whether a call here failed on a server of the first release. That also ends a snapshot. */
  public static boolean isUnsupported(LsdException failure) {
    return failure.getCause() instanceof UnsupportedOperationException;
  }

  /**
   * Returns if that refusal shows that the cluster has no expiries: every server is of the first
   * release. In a cluster that is half upgraded, the others may have some.
   */
  public static void checkNoneCanExist(Database database, LsdException refusal) {
    if (!isUnsupported(refusal)) {
      throw refusal;
    }
    for (int partition = 0; partition < database.partitions(); partition++) {
      if (isSupportedBy(database, partition)) {
        throw new LsdException(
            "%s, because partition %d is upgraded and may have expiries"
                .formatted(refusal.getMessage(), partition),
            refusal);
      }
    }
  }

  private static boolean isSupportedBy(Database database, int partition) {
    try {
      database.snapshot(Group.pinned(partition), view -> in(view).findAny());
      return true;
    } catch (LsdException failure) {
      if (isUnsupported(failure)) {
        return false;
      }
      throw failure;
    }
  }
}
