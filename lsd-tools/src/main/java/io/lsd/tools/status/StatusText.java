package io.lsd.tools.status;

import io.lsd.cc.ClusterMap;
import io.lsd.tools.shell.DurationText;
import io.lsd.tools.text.Sizes;
import io.lsd.twopc.message.MemberReport;
import io.lsd.twopc.message.PartitionStatus;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status for people: a table, then only the sections that have something to say. */
final class StatusText {
  private static final List<String> HEADINGS =
      List.of(
          "PARTITION",
          "ADDRESS",
          "HEALTH",
          "KEYS",
          "DISK",
          "COMMITS/S",
          "ABORTS/S",
          "SYNC",
          "IN DOUBT");
  private static final List<String> EXPIRY_HEADINGS =
      List.of("PARTITION", "EXPIRIES", "EXPIRED", "EXPIRED/S", "LATE BY", "FAILING", "WAITERS");
  private static final List<String> HISTORY_HEADINGS =
      List.of("PARTITION", "HISTORY", "KEEP", "SIZE", "MAX SIZE", "READERS", "CLOCK LEAD");
  private static final int KEYS_SHOWN = 10;

  private final ClusterMap cluster;
  private final List<Reading> readings;
  private final StringBuilder out = new StringBuilder();

  private final @Nullable Replication replication;

  StatusText(ClusterMap cluster, List<Reading> readings, @Nullable Replication replication) {
    this.replication = replication;
    this.cluster = cluster;
    this.readings = readings;
  }

  String render(Stream<String> warnings) {
    line("Engine: " + cluster.engine().name());
    line("");
    table(Stream.concat(Stream.of(HEADINGS), readings.stream().map(this::row)).toList());
    expiriesAndWaiters();
    history();
    section("Convoys", only(Reading.Up.class).flatMap(StatusText::convoys));
    if (replication != null) {
      replicas(replication);
    }
    section("Warnings", warnings);
    section("Down", only(Reading.Down.class).map(Reading.Down::reason));
    section(
        "Keys that are due and stay, because their action fails",
        only(Reading.Up.class).flatMap(StatusText::failedExpiries));
    section("In doubt", only(Reading.Up.class).flatMap(this::inDoubt));
    section("Waiting", only(Reading.Up.class).flatMap(StatusText::waits));
    if (section("Keys with the most waits and conflicts of late", conflicts())) {
      line("");
      hint();
    }
    return out.toString();
  }

  private void expiriesAndWaiters() {
    if (only(Reading.Up.class).anyMatch(StatusText::hasExpiriesOrWaiters)) {
      line("");
      table(
          Stream.concat(
                  Stream.of(EXPIRY_HEADINGS), only(Reading.Up.class).map(StatusText::expiryRow))
              .toList());
    }
  }

  private static boolean hasExpiriesOrWaiters(Reading.Up up) {
    return Stream.of(PartitionStatus.EXPIRIES, PartitionStatus.EXPIRED, PartitionStatus.WAITERS)
        .anyMatch(figure -> up.now().figure(figure) > 0);
  }

  private static List<String> expiryRow(Reading.Up up) {
    return List.of(
        Integer.toString(up.partition()),
        format("~%,d", up.now().figure(PartitionStatus.EXPIRIES)),
        format("%,d", up.now().figure(PartitionStatus.EXPIRED)),
        format("%,.0f", up.expiredPerSecond()),
        format("%,d ms", up.now().figure(PartitionStatus.EXPIRY_LAG_MILLIS)),
        format("%,d", up.now().figure(PartitionStatus.FAILED_EXPIRIES)),
        format("%,d", up.now().figure(PartitionStatus.WAITERS)));
  }

  private void history() {
    if (only(Reading.Up.class).anyMatch(StatusText::keepsHistory)) {
      line("");
      table(
          Stream.concat(
                  Stream.of(HISTORY_HEADINGS), only(Reading.Up.class).map(StatusText::historyRow))
              .toList());
    }
  }

  private static boolean keepsHistory(Reading.Up up) {
    return up.now().figure(PartitionStatus.HISTORY_KEPT) > 0;
  }

  private static List<String> historyRow(Reading.Up up) {
    PartitionStatus now = up.now();
    String index = Integer.toString(up.partition());
    return keepsHistory(up)
        ? List.of(
            index,
            DurationText.format(
                Duration.ofMillis(now.figure(PartitionStatus.HISTORY_EXTENT_MILLIS))),
            DurationText.format(Duration.ofMillis(now.figure(PartitionStatus.HISTORY_KEEP_MILLIS))),
            Sizes.format(now.figure(PartitionStatus.HISTORY_BYTES)),
            Sizes.format(now.figure(PartitionStatus.HISTORY_MAX_BYTES)),
            format("%,d", now.figure(PartitionStatus.HISTORY_READERS)),
            format("%,d ms", now.figure(PartitionStatus.CLOCK_LEAD_MILLIS)))
        : List.of(index, "off");
  }

  private static Stream<String> failedExpiries(Reading.Up up) {
    return up.now().failedExpiries().stream()
        .map(
            failed ->
                format("partition %d: %s: %s", up.partition(), failed.key(), failed.reason()));
  }

  private void replicas(Replication known) {
    boolean zoned =
        known.survey().members().stream().anyMatch(member -> known.zone(member).isPresent());
    List<List<String>> members =
        new ArrayList<>(List.of(List.of("MEMBER", "HEALTH", "VERSION", zoned ? "ZONE" : "")));
    for (String member : known.survey().members()) {
      members.add(
          List.of(
              member,
              known.isUp(member) ? "up" : "down",
              known.release(member).orElse(""),
              known.zone(member).orElse(""),
              known.error(member).orElse("")));
    }
    List<List<String>> replicas =
        new ArrayList<>(List.of(List.of("PARTITION", "TERM", "REPLICA", "STATE", "LAG")));
    for (Reading reading : readings) {
      MemberReport.Group group = known.group(reading.partition());
      for (MemberReport.Replica replica : group.replicas()) {
        boolean leads = known.leader(reading.partition()).equals(Optional.of(replica.address()));
        String state = group.leads() || !replica.up() ? known.state(replica) : "no leader";
        replicas.add(
            List.of(
                Integer.toString(reading.partition()),
                Long.toString(group.term()),
                replica.address(),
                leads ? "leader" : state,
                group.leads() ? format("%,d", replica.lag()) : ""));
      }
    }
    line("");
    table(members);
    line("");
    table(replicas);
    section(
        "Partitions that stop if one zone fails (lsd cluster balance spreads them as far as it can)",
        readings.stream()
            .map(Reading::partition)
            .flatMap(
                partition ->
                    known.vitalZones(partition).stream()
                        .map(
                            zone ->
                                format(
                                    "partition %d has half or more of its replicas in %s",
                                    partition, zone))));
  }

  private List<String> row(Reading reading) {
    String index = Integer.toString(reading.partition());
    String address =
        replication == null
            ? cluster.addresses().get(reading.partition())
            : replication.leader(reading.partition()).orElse("-");
    if (!(reading instanceof Reading.Up up)) {
      return List.of(index, address, "down");
    }
    return List.of(
        index,
        address,
        up.trouble().isPresent() ? "stalled" : "up",
        format("~%,d", up.now().figure(PartitionStatus.ESTIMATED_KEYS)),
        Sizes.format(up.now().figure(PartitionStatus.DISK_BYTES)),
        format("%,.0f", up.commitsPerSecond()),
        format("%,.0f", up.abortsPerSecond()),
        format("%.2f ms", up.syncMillis()),
        format("%,d", up.now().figure(PartitionStatus.IN_DOUBT)));
  }

  private Stream<String> inDoubt(Reading.Up up) {
    return up.now().inDoubt().stream()
        .map(
            prepared ->
                format(
                    "partition %d: %s has waited %,d ms for the decision of partition %d",
                    up.partition(), prepared.id(), prepared.ageMillis(), prepared.id().home()));
  }

  private static Stream<String> waits(Reading.Up up) {
    return up.now().waits().stream()
        .map(
            wait ->
                format(
                    "partition %d: %s waits for %s, to lock %s as %s",
                    up.partition(), wait.waiter(), wait.blocker(), wait.subject(), wait.mode()));
  }

  private Stream<String> conflicts() {
    return only(Reading.Up.class)
        .flatMap(up -> up.now().conflicts().stream())
        .sorted(Comparator.comparingLong(PartitionStatus.Conflicts::count).reversed())
        .limit(KEYS_SHOWN)
        .map(
            key ->
                format(
                    "%,9d  %s on partition %d",
                    key.count(), key.key(), cluster.partitionOf(key.key())));
  }

  private static Stream<String> convoys(Reading.Up up) {
    long convoys = up.now().figure(PartitionStatus.CONVOYS);
    long turnedAway = up.now().figure(PartitionStatus.TURNED_AWAY);
    return convoys + turnedAway == 0
        ? Stream.empty()
        : Stream.of(
            format(
                "partition %d: %,d with %,d riders; %,d turned away",
                up.partition(), convoys, up.now().figure(PartitionStatus.RIDERS), turnedAway));
  }

  /** A server of an earlier release does not say. */
  private static boolean mayObserveHotKeys(Reading.Up up) {
    return !up.now().conflicts().isEmpty()
        && up.now().figures().getOrDefault(PartitionStatus.OBSERVED_HOT_KEYS, 1L) > 0;
  }

  private void hint() {
    if (cluster.engine().isLazy()
        && only(Reading.Up.class).noneMatch(StatusText::mayObserveHotKeys)) {
      line("These keys are lazy already. They wait for a condition's answer or for commits on");
      line("several partitions: use run, whose commits share convoys, or put them in one Group.");
      return;
    }
    if (!cluster.engine().isLazy()) {
      line(
          "This engine resolves every read at once: restart with --engine "
              + cluster.engine().name()
              + "-lsd.");
    }
    line("Make these keys lazy: use read in place of get or resolve, write an expression of");
    line("the future, and check it with require or isTrue.");
  }

  private <T extends Reading> Stream<T> only(Class<T> kind) {
    return readings.stream().filter(kind::isInstance).map(kind::cast);
  }

  private boolean section(String title, Stream<String> content) {
    List<String> lines = content.toList();
    if (!lines.isEmpty()) {
      line("");
      line(title + ":");
      lines.forEach(text -> line("  " + text));
    }
    return !lines.isEmpty();
  }

  private void table(List<List<String>> rows) {
    int[] widths = new int[HEADINGS.size()];
    for (List<String> row : rows) {
      for (int i = 0; i < row.size(); i++) {
        widths[i] = Math.max(widths[i], row.get(i).length());
      }
    }
    for (List<String> row : rows) {
      StringBuilder text = new StringBuilder();
      for (int i = 0; i < row.size(); i++) {
        text.append(row.get(i)).append(" ".repeat(widths[i] - row.get(i).length() + 2));
      }
      line(text.toString().stripTrailing());
    }
  }

  /** Much of the text comes from servers, whose control characters must not reach a terminal. */
  private void line(String text) {
    out.append(text.replaceAll("\\p{Cc}", "?")).append('\n');
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not a dependency.
  private static String format(String pattern, Object... arguments) {
    return String.format(Locale.ROOT, pattern, arguments);
  }
}
