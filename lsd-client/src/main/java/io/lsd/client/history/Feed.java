package io.lsd.client.history;

import io.lsd.api.UnavailableException;
import io.lsd.cc.Refusal;
import io.lsd.cc.history.Place;
import io.lsd.cc.history.Results;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Merges the partitions' entries up to the least of their bounds, and joins the parts of each
 * transaction. It reads on only while somebody waits, and one page ahead. Thread-safe.
 */
public final class Feed {
  /** As the time to read through: there is no end. */
  public static final long FOR_EVER = Long.MAX_VALUE;

  /** After this long a quiet partition answers, so that the cursor moves on. */
  private static final int POLL_MILLIS = 750;

  private static final long CALL_MILLIS = 5_000;

  /** A reader that keeps up asks a busy partition no more often, so that its pages pay. */
  private static final long PACE_MILLIS = 8;

  /** After a failure that may come at once, such as that of a stopped partition. */
  private static final long PAUSE_MILLIS = 100;

  private static final Comparator<HistoryReply.Piece> ORDER =
      Comparator.<HistoryReply.Piece>comparingLong(piece -> piece.place().time())
          .thenComparingInt(piece -> piece.place().home());

  private final Servers servers;
  private final Span span;
  private final long reader;
  private final List<Source> sources = new ArrayList<>();

  private Cursor position;
  private @Nullable RuntimeException failure;
  private boolean closed;
  private boolean timerIsSet;

  /** Who waits, for what, and up to which time. */
  private CompletableFuture<Feed> waiter = CompletableFuture.completedFuture(this);

  private boolean opening = true;
  private long through = FOR_EVER;

  Feed(Servers servers, Span span, Cursor from) {
    this.servers = servers;
    this.span = span;
    this.reader = servers.ids().getAsLong();
    this.position = from;
    for (int partition : servers.partitionsOf(span)) {
      sources.add(new Source(partition, from, servers.scheduler().nowMillis()));
    }
  }

  /** Completes once every partition has vouched for the cursor. Cancelling it ends the reading. */
  CompletableFuture<Feed> open(long deadlineMillis) {
    CompletableFuture<Feed> opened = ready(FOR_EVER);
    servers
        .scheduler()
        .schedule(
            Math.max(0, deadlineMillis - servers.scheduler().nowMillis()), () -> giveUp(opened));
    return opened;
  }

  private void giveUp(CompletableFuture<Feed> opened) {
    if (!opened.isDone()) {
      String why =
          trouble().orElse("a partition is silent, or waits for the decision of a transaction");
      opened.completeExceptionally(
          new UnavailableException("the history could not be read before the deadline: " + why));
    }
  }

  /**
   * Completes once {@link #take} has something to give or to throw, or the feed has reached that
   * time. It takes the place of the last call's future. Cancel it to stop waiting.
   */
  public CompletableFuture<Feed> ready(long throughTime) {
    CompletableFuture<Feed> ready = new CompletableFuture<>();
    synchronized (this) {
      waiter = ready;
      through = throughTime;
    }
    proceed(true);
    return ready;
  }

  /** Asks the partitions that have to be asked, and wakes who waits. Neither holds the monitor. */
  private void proceed(boolean wanted) {
    List<Runnable> actions = new ArrayList<>(0);
    synchronized (this) {
      CompletableFuture<Feed> waiting = waiter;
      RuntimeException error = failure;
      if ((wanted || !waiting.isDone()) && error == null && !isClosed()) {
        plan(actions);
      }
      if (opening && error != null) {
        actions.add(() -> waiting.completeExceptionally(error));
      } else if (isReady()) {
        actions.add(() -> waiting.complete(this));
      }
    }
    actions.forEach(Runnable::run);
  }

  private boolean isReady() {
    if (opening && sources.stream().allMatch(source -> source.open)) {
      opening = false;
      position = vouched(position.place);
      return true;
    }
    long limit = Math.min(through, leastBound());
    return isClosed()
        || (!opening && (failure != null || limit == through || hasEntryThrough(limit)));
  }

  private boolean hasEntryThrough(long limit) {
    return sources.stream()
        .anyMatch(
            source -> !source.pieces.isEmpty() && source.pieces.element().place().time() <= limit);
  }

  private long leastBound() {
    return sources.stream().mapToLong(Source::bound).min().orElseThrow();
  }

  private void plan(List<Runnable> actions) {
    // An idle partition's bound stands still, and is asked up to what is known to have happened.
    long needed = through == FOR_EVER ? 0 : Math.min(through, servers.seen().greatest());
    for (Source source : sources) {
      needed =
          source.pieces.isEmpty()
              ? needed
              : Math.max(needed, source.pieces.getLast().place().time());
    }
    long nowMillis = servers.scheduler().nowMillis();
    for (Source source : sources) {
      long reach =
          source.open ? (needed > source.bound() ? needed : 0) : Math.max(1, source.last.time());
      if (source.hasEntry()
          || (opening && source.open)
          || (source.asked != null && (source.asked.reach() != 0 || reach == 0))) {
        continue;
      }
      if (source.asked != null || nowMillis >= source.restUntilMillis) {
        actions.add(ask(source, reach, nowMillis));
      } else if (!timerIsSet) {
        timerIsSet = true;
        servers
            .scheduler()
            .schedule(Math.min(PACE_MILLIS, source.restUntilMillis - nowMillis), this::rested);
      }
    }
  }

  private void rested() {
    synchronized (this) {
      timerIsSet = false;
    }
    proceed(false);
  }

  private Runnable ask(Source source, long reach, long nowMillis) {
    HistoryRequest.Follow request =
        new HistoryRequest.Follow(
            reader,
            position.cluster,
            position.history,
            source.start,
            source.last,
            span,
            reach,
            POLL_MILLIS);
    source.asked = request;
    source.restUntilMillis = nowMillis + PACE_MILLIS;
    Consumer<Reply> callback =
        new Network.Dispensable() {
          @Override
          public boolean isWanted() {
            return false;
          }

          @Override
          public void accept(Reply reply) {
            answered(source, request, reply);
          }
        };
    return () -> {
      try {
        servers
            .network()
            .call(
                source.partition,
                new Request.OfHistory(request),
                nowMillis + CALL_MILLIS,
                callback);
      } catch (RuntimeException | Error e) {
        callback.accept(new Reply.Refused(Refusal.failed(e)));
      }
    };
  }

  @SuppressWarnings("ReferenceEquality") // An equal request is an earlier one.
  private void answered(Source source, HistoryRequest.Follow request, Reply reply) {
    servers.seen().note(reply);
    synchronized (this) {
      if (source.asked != request) {
        return;
      }
      source.asked = null;
      long nowMillis = servers.scheduler().nowMillis();
      if (reply instanceof HistoryReply.Pieces page) {
        source.receive(page);
        if (opening || page.last().home() != Place.LAST) {
          source.restUntilMillis = nowMillis;
        }
      } else if (reply instanceof Reply.Refused refused
          && refused.refusal().reason() != Refusal.Reason.INVALID) {
        source.trouble = refused.refusal().message();
        source.restUntilMillis = nowMillis + PAUSE_MILLIS;
      } else if (failure == null) {
        failure = Servers.failure(reply);
      }
    }
    proceed(false);
  }

  /** The commits that are known to be the next, up to that time. There may be none. */
  public List<StoredCommit> take(long throughTime) {
    List<HistoryReply.Piece> pieces = new ArrayList<>();
    Cursor end;
    synchronized (this) {
      checkOpen();
      long limit = Math.min(throughTime, leastBound());
      for (Source source : sources) {
        while (!source.pieces.isEmpty() && source.pieces.element().place().time() <= limit) {
          pieces.add(source.pieces.remove());
        }
      }
      if (pieces.isEmpty() && failure != null && limit < throughTime) {
        failure.fillInStackTrace();
        throw failure;
      }
      end = vouched(limit >= position.place.time() ? Place.after(limit) : position.place);
    }
    proceed(true);
    try {
      List<StoredCommit> commits = join(pieces, end);
      synchronized (this) {
        position = end;
      }
      return commits;
    } catch (RuntimeException | Error e) {
      // The pieces are gone, so going on would leave a gap.
      close();
      throw e;
    }
  }

  private Cursor vouched(Place place) {
    List<Long> starts = new ArrayList<>(Collections.nCopies(position.starts.size(), 0L));
    sources.forEach(source -> starts.set(source.partition, source.start));
    return new Cursor(position.cluster, position.history, place, starts);
  }

  private List<StoredCommit> join(List<HistoryReply.Piece> pieces, Cursor end) {
    // The sort is stable, so each part's pieces stay together and in order.
    pieces.sort(ORDER);
    List<StoredCommit> commits = new ArrayList<>(pieces.size());
    int from = 0;
    while (from < pieces.size()) {
      HistoryReply.Piece first = pieces.get(from);
      ByteWriter whole = new ByteWriter(first.content().length);
      for (; from < pieces.size() && ORDER.compare(first, pieces.get(from)) == 0; from++) {
        whole.put(pieces.get(from).content());
      }
      Results results = Results.decode(whole.finish()).within(span);
      if (!results.isEmpty()) {
        Place place = first.place();
        commits.add(
            new StoredCommit(end.at(new Place(place.time(), place.home(), Place.LAST)), results));
      }
    }
    return commits;
  }

  /** After every commit that has been taken, and before all others. */
  public synchronized Cursor position() {
    return position;
  }

  /** Every commit up to this time has been taken. */
  public synchronized long reached() {
    return position.place.wholeThrough();
  }

  /** Why a partition does not answer at present. */
  public synchronized Optional<String> trouble() {
    return sources.stream().flatMap(source -> Stream.ofNullable(source.trouble)).findFirst();
  }

  private boolean isClosed() {
    return closed || servers.closed().getAsBoolean();
  }

  private void checkOpen() {
    servers.checkOpen();
    if (closed) {
      throw new IllegalStateException("the feed is closed");
    }
  }

  /** A server forgets its waiting request within a second. */
  public void close() {
    synchronized (this) {
      closed = true;
      sources.forEach(source -> source.pieces.clear());
    }
    proceed(false);
  }
}
