package io.lsd.client.transaction;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.cc.Context;
import io.lsd.cc.store.Page;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Walks a range: the pages of each partition, merged with the transaction's own writes. */
public final class RangeCursor {
  /** What a stream asks for at a time. Servers also bound a page by its bytes. */
  private static final int STREAM_ROWS = 4096;

  /** How many further rows a page has where the transaction has deleted some. */
  private static final int SPARE_ROWS = 32;

  /** How fast pages grow with the rows that the transaction's own writes have hidden. */
  private static final int ROWS_PER_HIDDEN_ROW = 4;

  /**
   * What a transaction brings to its scan of one span.
   *
   * @param resolve evaluates a write, when the scan has reached it
   * @param hiddenThrough for each span that was scanned before, the key up to which own writes hide
   *     all stored rows. That part is protected already, and is not fetched again.
   * @param undeleted the parts of a span that its range deletes have left, in the span's direction
   */
  record Own(
      SortedWrites writes,
      Function<Expr, CompletableFuture<EncodedValue>> resolve,
      Map<Span, EncodedKey> hiddenThrough,
      Function<Span, List<Span>> undeleted) {
    static final Own NOTHING =
        new Own(SortedWrites.EMPTY, unused -> new CompletableFuture<>(), Map.of(), List::of);
  }

  /** One partition's rows. */
  private final class Source {
    final int partition;
    final Deque<Page.Row> rows = new ArrayDeque<>();

    /** What it has not fetched yet. */
    final Deque<Span> rest;

    int lastRange = -1;

    Source(int partition, List<Span> parts) {
      this.partition = partition;
      this.rest = new ArrayDeque<>(parts);
    }

    boolean needsPage() {
      return !rest.isEmpty() && rows.isEmpty();
    }

    CompletableFuture<Boolean> fetch(int wanted) {
      Span next = rest.element();
      long spare = own.writes.hasDeleteIn(next) ? (long) wanted + SPARE_ROWS : 0;
      int limit =
          (int) Math.min(Integer.MAX_VALUE, wanted + spare + ROWS_PER_HIDDEN_ROW * hiddenRows);
      return attemptCalls
          .call(
              partition, true, c -> new Request.Scan(c, next, limit, expiries), Reply.Scanned.class)
          .thenApply(this::take);
    }

    private boolean take(Reply.Scanned reply) {
      lastRange = reply.range();
      Span fetched = rest.remove();
      if (reply.page().more()) {
        rest.addFirst(fetched.after(reply.page().lastKey()));
      }
      return rows.addAll(reply.page().entries());
    }
  }

  private final AttemptCalls attemptCalls;
  private final Span span;
  private final Comparator<EncodedKey> order;
  private final List<Source> sources = new ArrayList<>();
  private final Own own;
  private final boolean expiries;
  private @Nullable EncodedKey nextPut;
  private long hiddenRows;
  private boolean shownStoredRow;
  private boolean exhausted;

  /** See {@link Request.Scan} for {@code expiries}. */
  RangeCursor(AttemptCalls attemptCalls, Span span, Own own, boolean expiries) {
    this.expiries = expiries;
    this.attemptCalls = attemptCalls;
    this.span = span;
    this.order = span.order();
    this.own = own;
    this.nextPut = own.writes.firstPut(span);
    EncodedKey hidden = own.hiddenThrough.get(span);
    List<Span> rest = own.undeleted.apply(hidden == null ? span : span.after(hidden));
    attemptCalls
        .client
        .partitionsOf(span)
        .forEach(partition -> sources.add(new Source(partition, rest)));
  }

  static void checkLimit(int limit) {
    if (limit < 0) {
      throw new IllegalArgumentException("the limit of a scan cannot be negative: " + limit);
    }
  }

  /** The next entries, about a page of them; none only at the end. */
  public CompletableFuture<List<Entry>> next() {
    List<Entry> entries = new ArrayList<>();
    return AsyncLoop.repeat(() -> entries.isEmpty() ? step(entries, STREAM_ROWS) : AsyncLoop.DONE)
        .thenApply(unused -> entries);
  }

  /** The first entries, up to the limit. */
  CompletableFuture<List<Entry>> take(int limit) {
    List<Entry> entries = new ArrayList<>();
    return AsyncLoop.repeat(() -> step(entries, limit)).thenApply(unused -> entries);
  }

  /** The same, leaving nothing protected beyond the last entry if the limit was reached. */
  CompletableFuture<List<Entry>> takeAndNarrow(int limit) {
    return take(limit)
        .thenCompose(
            entries ->
                (exhausted || entries.isEmpty()
                        ? AsyncLoop.DONE
                        : narrow(entries.get(limit - 1).key()))
                    .thenApply(unused -> entries));
  }

  private CompletableFuture<Boolean> narrow(Key lastKey) {
    List<CompletableFuture<?>> calls = new ArrayList<>();
    for (Source source : sources) {
      if (!source.needsPage() && source.lastRange >= 0) {
        Function<Context, Request> request =
            context -> new Request.Narrow(context, source.lastRange, (EncodedKey) lastKey);
        calls.add(attemptCalls.call(source.partition, false, request, Reply.Done.class));
      }
    }
    return AsyncLoop.all(calls);
  }

  /** Fetches the pages that are missing, or merges until one is; answers whether to go on. */
  private CompletableFuture<Boolean> step(List<Entry> entries, int limit) {
    if (exhausted || entries.size() == limit) {
      return AsyncLoop.DONE;
    }
    int wanted = limit - entries.size();
    List<CompletableFuture<Boolean>> pages =
        sources.stream().filter(Source::needsPage).map(source -> source.fetch(wanted)).toList();
    return pages.isEmpty() ? merge(entries, limit) : AsyncLoop.all(pages);
  }

  private CompletableFuture<Boolean> merge(List<Entry> entries, int limit) {
    while (entries.size() < limit) {
      Source first = firstSource();
      EncodedKey stored = first == null ? null : first.rows.element().key();
      EncodedKey put = nextPut;
      if (put != null && (stored == null || order.compare(put, stored) <= 0)) {
        if (first != null && put.equals(stored)) {
          hide(first.rows.remove());
        }
        nextPut = own.writes.firstPut(span.after(put));
        return own.resolve
            .apply(requireNonNull(own.writes.get(put)))
            .thenApply(value -> value.isAbsent() || entries.add(new Entry(put, value)));
      }
      if (first == null) {
        exhausted = true;
        break;
      }
      Page.Row row = first.rows.remove();
      if (own.writes.get(row.key()) == null) {
        shownStoredRow = true;
        entries.add(new Entry(row.key(), row.value()));
      } else {
        hide(row);
      }
      if (first.needsPage()) {
        break;
      }
    }
    return AsyncLoop.AGAIN;
  }

  private void hide(Page.Row row) {
    hiddenRows++;
    if (!shownStoredRow) {
      own.hiddenThrough.merge(span, row.key(), BinaryOperator.maxBy(order));
    }
  }

  private @Nullable Source firstSource() {
    Source first = null;
    for (Source source : sources) {
      if (!source.rows.isEmpty()
          && (first == null
              || order.compare(source.rows.element().key(), first.rows.element().key()) < 0)) {
        first = source;
      }
    }
    return first;
  }
}
