package io.lsd.server.node;

import io.lsd.server.host.HostedPartition;
import io.lsd.twopc.message.PartitionStatus;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * How a server is doing.
 *
 * @param figures those of the whole process, by name
 * @param partitions those of each partition that it holds; none for one that does not answer
 * @param troubles why a commit might not get through, one line each
 */
public record Sample(
    Map<String, Long> figures, Map<Integer, Map<String, Long>> partitions, List<String> troubles) {
  static final Sample STARTING = new Sample(Map.of(), Map.of(), List.of("starting"));

  /** Parts the name of a figure from the key that it is about. */
  static final char BEFORE_KEY = ':';

  private static final int KEY_CODE_POINTS = 200;
  private static final long ANSWER_MILLIS = 2000;

  /** Asks the owners of these partitions, all at once. */
  public static Sample of(List<HostedPartition> hosted) {
    Map<Integer, CompletableFuture<Map<String, Long>>> asked = new TreeMap<>();
    for (HostedPartition one : hosted) {
      asked.put(
          one.index(),
          one.status()
              .thenApply(Sample::figuresOf)
              .completeOnTimeout(Map.of(), ANSWER_MILLIS, TimeUnit.MILLISECONDS));
    }
    Map<Integer, Map<String, Long>> partitions = new TreeMap<>();
    List<String> troubles = new ArrayList<>();
    asked.forEach(
        (index, answer) -> {
          Map<String, Long> figures = answer.join();
          partitions.put(index, figures);
          (figures.isEmpty() ? Optional.of("does not answer") : PartitionStatus.trouble(figures))
              .ifPresent(why -> troubles.add("partition " + index + " " + why));
        });
    return new Sample(Map.of(), partitions, troubles);
  }

  static Map<String, Long> figuresOf(PartitionStatus status) {
    Map<String, Long> figures = new HashMap<>(status.figures());
    figures.put(
        "in_doubt_age_millis",
        status.inDoubt().isEmpty() ? 0 : status.inDoubt().get(0).ageMillis());
    // A partition lists few of them, which bounds the number of series.
    for (PartitionStatus.FailedExpiry failed : status.failedExpiries()) {
      int[] key = failed.key().toString().codePoints().limit(KEY_CODE_POINTS).toArray();
      figures.put("failed_expiry" + BEFORE_KEY + new String(key, 0, key.length), 1L);
    }
    return figures;
  }
}
