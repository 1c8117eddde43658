package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNull;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.UnavailableException;
import io.lsd.cc.history.Stamp;
import io.lsd.client.history.Cursor;
import io.lsd.client.history.Feed;
import io.lsd.client.history.StoredCommit;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.verify.history.Violation;
import io.lsd.verify.workload.WorkloadClient;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies a range and follows its feed, as a backup does. Now and then it goes on from a cursor in a
 * new feed, and when the history is gone it starts over.
 */
final class FeedReader {
  private static final long POLL_MICROS = 2 * Timeline.SECOND;
  private static final long RETRY_MICROS = 400 * Timeline.MILLISECOND;

  final List<Episode> episodes = new ArrayList<>();

  private final SimulatedClient client;
  private final Span span;
  private final Random random;
  private final long restMicros;
  private final Consumer<HistoryGoneException> whenGone;

  /** Null while it has no feed. */
  private @Nullable Episode current;

  private long through = Feed.FOR_EVER;

  FeedReader(
      SimulatedClient client, Span span, Random random, Consumer<HistoryGoneException> whenGone) {
    this.client = client;
    this.span = span;
    this.random = random;
    this.restMicros = Conditions.oneOf(random, 100, 20_000, 500_000);
    this.whenGone = whenGone;
  }

  Machine machine() {
    return client.machine();
  }

  /** Runs the action as an event of its own, so that no future swallows what it throws. */
  private <T> void then(
      CompletableFuture<T> future, Consumer<T> action, Runnable ifUnavailable, Runnable ifGone) {
    CompletableFuture<?> unused =
        future.whenComplete(
            (result, error) ->
                machine()
                    .after(
                        error == null ? 0 : random.nextLong(RETRY_MICROS),
                        () -> {
                          Throwable cause = error == null ? null : WorkloadClient.cause(error);
                          if (cause == null) {
                            action.accept(result);
                          } else if (cause instanceof HistoryGoneException gone) {
                            whenGone.accept(gone);
                            ifGone.run();
                          } else if (cause instanceof UnavailableException) {
                            ifUnavailable.run();
                          } else {
                            throw new Violation(
                                "a reader of the history failed with " + cause, cause);
                          }
                        }));
  }

  void start() {
    current = null;
    then(client.history().fromNow(span), this::opened, this::start, this::start);
  }

  private void opened(Feed feed) {
    Episode episode = new Episode(span, feed.position());
    episodes.add(episode);
    current = episode;
    for (int partition : client.history().partitionsOf(span)) {
      episode.copying++;
      copy(episode, partition, span);
    }
    follow(episode, feed);
  }

  private void copy(Episode episode, int partition, Span rest) {
    Consumer<HistoryReply.Copied> add =
        page -> {
          episode.base.add(page);
          episode.baseEnd = Collections.max(List.of(episode.baseEnd, Stamp.instant(page.clock())));
          if (page.last() == null) {
            episode.copying--;
          } else {
            copy(episode, partition, rest.after(page.last()));
          }
        };
    then(
        client.history().copy(partition, rest, episode.begin),
        add,
        () -> copy(episode, partition, rest),
        () -> {});
  }

  private void follow(Episode episode, Feed feed) {
    CompletableFuture<Feed> ready = feed.ready(target(episode, feed));
    machine().after(POLL_MICROS, () -> ready.complete(feed));
    CompletableFuture<List<StoredCommit>> taken =
        ready
            .thenCompose(some -> machine().sleep(random.nextLong(restMicros)))
            .thenApply(rested -> feed.take(Feed.FOR_EVER));
    then(taken, commits -> took(episode, feed, commits), this::start, this::start);
  }

  /** At the end it hurries the idle partitions, whose clocks may be minutes behind. */
  private long target(Episode episode, Feed feed) {
    long end = Math.max(through, ChronoUnit.MICROS.between(Instant.EPOCH, episode.baseEnd));
    return feed.reached() < end ? end : Feed.FOR_EVER;
  }

  private void took(Episode episode, Feed feed, List<StoredCommit> commits) {
    boolean reopens = random.nextInt(8) == 0;
    int used = reopens && !commits.isEmpty() ? 1 + random.nextInt(commits.size()) : commits.size();
    commits.subList(0, used).forEach(episode::add);
    episode.reached = used == commits.size() ? feed.position() : episode.reached;
    if (reopens) {
      feed.close();
      reopen(episode);
    } else {
      follow(episode, feed);
    }
  }

  private void reopen(Episode episode) {
    Cursor cursor = Cursor.parse(episode.reached.toString());
    then(
        client.history().after(span, cursor),
        feed -> follow(episode, feed),
        () -> reopen(episode),
        this::start);
  }

  /** With no faults and no more commits: reads to the end, and returns what it has then. */
  Episode catchUp(World world, long withinMicros) {
    Feed now = world.await("the time", client.history().fromNow(span), withinMicros);
    through = now.reached();
    Instant end = Stamp.instant(through);
    world.await(
        "a feed to catch up",
        () ->
            current != null
                && current.begin.history().equals(now.position().history())
                && current.isExactAt(Collections.max(List.of(end, current.baseEnd))),
        withinMicros);
    return requireNonNull(current);
  }
}
