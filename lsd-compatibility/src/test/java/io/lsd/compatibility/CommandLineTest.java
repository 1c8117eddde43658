package io.lsd.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class CommandLineTest {
  private static Surface released;
  private static Surface today;

  @BeforeAll
  static void runBoth() {
    CompletableFuture<Surface> meanwhile =
        CompletableFuture.supplyAsync(() -> Surface.of(Distribution.TODAY));
    released = Surface.of(Distribution.RELEASE);
    today = meanwhile.join();
  }

  @Test
  void everyReleasedOptionRemains() {
    assertThat(released.options()).contains("lsd server --data VALUE", "lsd tpcc run --json");
    assertThat(gone(Surface::options)).isEmpty();
  }

  @Test
  void everyReleasedJsonFieldRemainsWithItsType() {
    assertThat(released.fields())
        .contains(
            "status .partitions[].up BOOLEAN",
            "status of members .members[].version STRING",
            "micro checkout .latency_ms.p99 NUMBER");
    // Whether these lists have an entry to look into depends on the moment.
    boolean sawConflicts = today.fields().contains("status .partitions[].conflicts[] OBJECT");
    assertThat(gone(Surface::fields))
        .filteredOn(field -> !field.matches(".*\\.(waits|in_doubt)\\[].*"))
        .filteredOn(field -> sawConflicts || !field.contains(".conflicts[]"))
        .isEmpty();
  }

  @Test
  void everyReleasedMetricRemainsWithItsTypeAndLabels() {
    assertThat(released.metrics())
        .contains("lsd_commits_total counter", "lsd_up{partition}", "of a member: lsd_members_up");
    assertThat(gone(Surface::metrics)).isEmpty();
  }

  private static List<String> gone(Function<Surface, Set<String>> part) {
    return part.apply(released).stream().filter(name -> !part.apply(today).contains(name)).toList();
  }
}
