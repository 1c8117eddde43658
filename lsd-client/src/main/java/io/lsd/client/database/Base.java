package io.lsd.client.database;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.cc.Directive;
import io.lsd.cc.history.Stamp;
import io.lsd.cc.store.Expiry;
import io.lsd.cc.store.Page;
import io.lsd.client.history.Cursor;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A copy of a range, a page at a time and with no snapshot. Replaying the commits after its {@link
 * #cursor} over it gives the exact state at any time from its {@link #end} on. Different partitions
 * may be read by different threads.
 */
public final class Base {
  /** A key as it was at some time of the copy. Its expiry is absolute, with the stored action. */
  public record Row(Key key, Value value, Directive.@Nullable Expire expiry) {}

  private final ClusterDatabase database;
  private final Cursor begin;
  private final List<Integer> partitions;

  /** What is left on each partition that has not ended. */
  private final Map<Integer, Span> rest = new ConcurrentHashMap<>();

  private final AtomicLong end;

  Base(ClusterDatabase database, Span span, Cursor begin) {
    this.database = database;
    this.begin = begin;
    this.partitions = database.history().partitionsOf(span);
    this.end = new AtomicLong(StoredHistory.time(begin.time()));
    partitions.forEach(partition -> rest.put(partition, span));
  }

  /** From before the first page. */
  public String cursor() {
    return begin.toString();
  }

  public List<Integer> partitions() {
    return partitions;
  }

  /** That partition's next keys, in order, or none at its end. After a failure, call it again. */
  public List<Row> next(int partition) {
    List<Row> rows = new ArrayList<>();
    for (Span span = rest.get(partition);
        span != null && rows.isEmpty();
        span = rest.get(partition)) {
      Span left = span;
      HistoryReply.Copied page = database.await(history -> history.copy(partition, left, begin));
      Map<EncodedKey, Directive.Expire> expiries = new HashMap<>();
      for (Page.Row row : page.expiries()) {
        Expiry stored = requireNonNull(Expiry.decode(row.value()));
        expiries.put(row.key(), new Directive.Expire(stored.dueMillis(), true, stored.action()));
      }
      page.values()
          .forEach(row -> rows.add(new Row(row.key(), row.value(), expiries.get(row.key()))));
      end.accumulateAndGet(page.clock(), Math::max);
      if (page.last() == null) {
        rest.remove(partition);
      } else {
        rest.put(partition, span.after(page.last()));
      }
    }
    return rows;
  }

  /** No page so far shows a commit after this time. */
  public Instant end() {
    return Stamp.instant(end.get());
  }
}
