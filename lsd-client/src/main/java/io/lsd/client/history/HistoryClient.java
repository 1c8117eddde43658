package io.lsd.client.history;

import io.lsd.api.HistoryGoneException;
import io.lsd.api.LsdException;
import io.lsd.cc.history.Place;
import io.lsd.cc.history.Setting;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongBinaryOperator;
import java.util.stream.Stream;

/** Shows and switches the history, and opens feeds, asynchronously. Thread-safe. */
public final class HistoryClient {
  /** As the size to {@link #keep}: the one that is in force, or else the default. */
  public static final long SAME_SIZE = 0;

  private static final Duration LONGEST_KEEP = Duration.ofDays(36_525);

  private final Servers servers;
  private final long timeoutMillis;

  public HistoryClient(Servers servers, long timeoutMillis) {
    this.servers = servers;
    this.timeoutMillis = timeoutMillis;
  }

  private long newDeadline() {
    servers.checkOpen();
    return servers.scheduler().nowMillis() + timeoutMillis;
  }

  public CompletableFuture<HistoryStatus> status() {
    return survey(newDeadline()).thenApply(HistoryStatus::of);
  }

  /**
   * Partition 0 is asked first: once it is on, the others have the same history, or have lost it.
   */
  private CompletableFuture<List<HistoryReply.State>> survey(long deadlineMillis) {
    List<Integer> all = servers.partitionsOf(Span.ALL);
    return show(all.subList(0, 1), deadlineMillis)
        .thenCompose(
            first ->
                show(all.subList(1, all.size()), deadlineMillis)
                    .thenApply(others -> Stream.concat(first.stream(), others.stream()).toList()));
  }

  private CompletableFuture<List<HistoryReply.State>> show(
      List<Integer> partitions, long deadlineMillis) {
    List<CompletableFuture<HistoryReply.State>> calls =
        partitions.stream()
            .map(
                one ->
                    servers.call(
                        one, new HistoryRequest.Show(), deadlineMillis, HistoryReply.State.class))
            .toList();
    return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new))
        .thenApply(all -> calls.stream().map(CompletableFuture::join).toList());
  }

  /** Throws unless history can be kept for so long. */
  public static void checkKeep(Duration keep) {
    if (keep.compareTo(Duration.ofMillis(1)) < 0 || keep.compareTo(LONGEST_KEEP) > 0) {
      throw new IllegalArgumentException(
          "history can be kept for 1 ms to 100 years, not for " + keep);
    }
  }

  /**
   * Switches history on, or changes its bounds without a break. The size is the whole cluster's.
   */
  public CompletableFuture<HistoryStatus> keep(Duration keep, long maxBytes) {
    checkKeep(keep);
    return change(keep.toMillis(), maxBytes);
  }

  public CompletableFuture<HistoryStatus> off() {
    return change(0, 0);
  }

  private CompletableFuture<HistoryStatus> change(long keepMillis, long maxBytes) {
    long deadlineMillis = newDeadline();
    return survey(deadlineMillis)
        .thenCompose(
            answers -> {
              HistoryStatus before = HistoryStatus.of(answers);
              if (keepMillis == 0 && before.state() == HistoryStatus.State.OFF) {
                return CompletableFuture.completedFuture(before);
              }
              return servers
                  .call(
                      0,
                      request(answers, keepMillis, maxBytes),
                      deadlineMillis,
                      HistoryReply.State.class)
                  .thenCompose(switched -> survey(deadlineMillis))
                  .thenApply(HistoryStatus::of);
            });
  }

  private HistoryRequest.Keep request(
      List<HistoryReply.State> answers, long keepMillis, long maxBytes) {
    Setting first = answers.get(0).setting();
    long generation = 0;
    boolean anew = false;
    for (int partition = 0; partition < answers.size(); partition++) {
      if (!answers.get(partition).able()) {
        throw new LsdException(
            servers.cluster().describe(partition)
                + " keeps no history until every member runs 0.3.0 or later; upgrade the others");
      }
      Setting setting = answers.get(partition).setting();
      generation = Math.max(generation, setting.generation());
      anew |=
          first.stage() == Setting.Stage.ON
              && (setting.history() != first.history() || !setting.files());
    }
    long wholeBytes = maxBytes == SAME_SIZE ? HistoryStatus.DEFAULT_MAX_BYTES : maxBytes;
    long shareBytes =
        maxBytes == SAME_SIZE && first.files()
            ? first.maxBytes()
            : Math.max(1, wholeBytes / answers.size());
    return new HistoryRequest.Keep(
        generation + 1, keepMillis, keepMillis == 0 ? 0 : shareBytes, anew);
  }

  /**
   * A feed from the greatest of the clocks. Each is moved there, so every later commit comes after
   * it, and one that comes before has its locks already.
   */
  public CompletableFuture<Feed> fromNow(Span span) {
    return open(span, (floor, now) -> now);
  }

  /** A feed of the commits at or after the time, or from now if that is earlier. */
  public CompletableFuture<Feed> since(Span span, long time) {
    return open(span, (floor, now) -> Math.max(0, Math.min(now, time - 1)));
  }

  /** A feed from where every partition of the span still has all its entries. */
  public CompletableFuture<Feed> fromOldest(Span span) {
    return open(span, (floor, now) -> floor);
  }

  private CompletableFuture<Feed> open(Span span, LongBinaryOperator choice) {
    long deadlineMillis = newDeadline();
    return show(servers.partitionsOf(span), deadlineMillis)
        .thenCompose(
            answers -> {
              HistoryStatus.State state = HistoryStatus.of(answers).state();
              if (state != HistoryStatus.State.ON) {
                throw new HistoryGoneException(
                    state == HistoryStatus.State.OFF
                        ? "history is off; switch it on with: lsd history keep DURATION"
                        : "history is not on for every partition; see: lsd history");
              }
              long floor =
                  answers.stream().mapToLong(HistoryReply.State::floor).max().orElseThrow();
              long now = answers.stream().mapToLong(HistoryReply.State::clock).max().orElseThrow();
              Setting setting = answers.get(0).setting();
              Cursor from =
                  new Cursor(
                      setting.cluster(),
                      setting.history(),
                      Place.after(choice.applyAsLong(floor, now)),
                      Collections.nCopies(servers.cluster().partitions(), 0L));
              return new Feed(servers, span, from).open(deadlineMillis);
            });
  }

  public CompletableFuture<Feed> after(Span span, Cursor cursor) {
    long deadlineMillis = newDeadline();
    int partitions = servers.cluster().partitions();
    if (cursor.starts.size() != partitions) {
      throw new HistoryGoneException(
          "the cursor is of another cluster, with %d partitions where this one has %d"
              .formatted(cursor.starts.size(), partitions));
    }
    if (servers.partitionsOf(span).stream()
        .anyMatch(partition -> cursor.starts.get(partition) == 0)) {
      throw new IllegalArgumentException(
          "the cursor is from the feed of one group, and says nothing of the other partitions of "
              + span);
    }
    return new Feed(servers, span, cursor).open(deadlineMillis);
  }

  /** The partitions that may have keys in the span. */
  public List<Integer> partitionsOf(Span span) {
    return servers.partitionsOf(span);
  }

  /** The first keys of the span on that partition, for a base that begins at the cursor. */
  public CompletableFuture<HistoryReply.Copied> copy(int partition, Span span, Cursor begin) {
    HistoryRequest request = new HistoryRequest.Copy(begin.cluster, begin.history, span);
    return servers.call(partition, request, newDeadline(), HistoryReply.Copied.class);
  }
}
