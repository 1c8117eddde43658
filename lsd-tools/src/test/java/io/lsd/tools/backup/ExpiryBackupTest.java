package io.lsd.tools.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.Directive;
import io.lsd.cc.Refusal;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.database.ClusterDatabase;
import io.lsd.client.database.StoredExpiries;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.server.node.LocalCluster;
import io.lsd.thrift.Feature;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExpiryBackupTest {
  private static final Group SHOP = Group.of("shop", 7);
  private static final Duration DAY = Duration.ofDays(1);
  private static final String LATER = ",\"expires\":\"2126-01-31T12:00:00Z\"}";

  private static LocalCluster cluster;
  private static Database db;

  /** Every later release must import it, so never edit it. Its hold is overdue. */
  private static byte[] stored;

  @BeforeAll
  static void start(@TempDir Path directory) throws IOException {
    stored = Files.readAllBytes(Path.of("src/test/resources/export-format-2.jsonl"));
    cluster = LocalCluster.start(directory, "occ-lsd", 2);
    db = Lsd.connect(cluster.addresses());
  }

  @AfterAll
  static void stop() {
    db.close();
    cluster.close();
  }

  @BeforeEach
  void empty() {
    db.execute(tx -> tx.deleteRange(KeyRange.all()));
  }

  @Test
  void secondFormatVersionIsReadAndWrittenAndItsActionRuns() throws Exception {
    Runnable release = StoredExpiries.hold(db);
    try {
      Backups.load(db, stored, false, false);
      assertThat(new String(Backups.export(db), UTF_8).lines().toList())
          .isEqualTo(new String(stored, UTF_8).lines().toList());
    } finally {
      release.run();
    }

    db.when(tx -> tx.read(SHOP.key("hold")).exists().not()).get(60, TimeUnit.SECONDS);
    assertThat(Backups.entries(db))
        .containsExactly(
            new Entry(Key.of("session"), Value.of("ann")),
            new Entry(SHOP.key("gone", 2), Value.of(true)),
            new Entry(SHOP.key("stock"), Value.of(10)),
            new Entry(Group.pinned(3).key(), Value.of(-5)));
    assertThat(due(Key.of("session"))).isEqualTo(Instant.parse("2126-01-31T12:00:00.250Z"));

    db.execute(tx -> tx.persist(Key.of("session")));
    assertThat(new String(Backups.export(db), UTF_8)).contains("\"version\":1}");
  }

  @Test
  void importReplacesTheExpiriesOfItsKeysAloneHoweverLargeTheirOldValues() throws IOException {
    int count = Limits.TRANSACTION_BYTES / Limits.VALUE_BYTES + 1;
    for (int number = 0; number <= count; number++) {
      expiring(Key.of(number), "v".repeat(Limits.VALUE_BYTES));
    }
    String file =
        Backups.numbered(count)
            .replaceFirst("}", LATER.replace("T12:00:00Z", " 12:00:00.0001+0100"));

    Backups.load(db, file.getBytes(UTF_8), true, true);

    assertThat(expiringKeys()).containsExactly(Key.of(0), Key.of(count));
    assertThat(due(Key.of(0))).isEqualTo(Instant.parse("2126-01-31T11:00:00.001Z"));
  }

  @Test
  void expiriesAreHeldThroughoutAndNoKeyOfTheFileHasOneWhileValuesAreWritten() throws IOException {
    int count = EntryBatch.MAX_ENTRIES + 1;
    expiring(Key.of(count - 1), "old");
    List<String> steps = new CopyOnWriteArrayList<>();
    try (Database watched =
        through(
            (partition, request) -> {
              if (request instanceof Request.HoldExpiries) {
                steps.add("hold");
              } else if (request instanceof Request.Commit commit) {
                steps.add(
                    kind(commit.footprint().writes().stream().map(w -> w.directive()).toList()));
              }
              return null;
            })) {
      Backups.load(
          watched, Backups.numbered(count).replaceFirst("}", LATER).getBytes(UTF_8), true, true);
    }
    assertThat(steps).containsExactly("hold", "hold", "persist", "values", "values", "expire");
  }

  @Test
  void importThatStopsSaysWhatBecameOfTheExpiries() {
    expiring(SHOP.key("stock"), "old");
    try (Database failing =
        through(
            (partition, request) ->
                request instanceof Request.Commit && !Feature.EXPIRY.isUsedBy(request)
                    ? new Refusal(Refusal.Reason.INVALID, "no values today")
                    : null)) {
      assertThatThrownBy(() -> Backups.load(failing, stored, false, true))
          .hasMessageContainingAll(
              "no values today", "lost their old expiries", "None of the file's expiries is set");
    }
    assertThat(expiringKeys()).isEmpty();
  }

  @Test
  void firstReleaseGivesAndTakesTheFirstFormatAlone() throws IOException {
    try (Database released = withFirstReleaseOn(0, 1)) {
      assertThatThrownBy(() -> Backups.load(released, stored, false, true))
          .hasMessageContainingAll("file has expiries", "Nothing was written.");
      Backups.load(released, VersionOne.TEXT.getBytes(UTF_8), false, true);
      assertThat(new String(Backups.export(released), UTF_8)).isEqualTo(VersionOne.TEXT);
    }
  }

  @Test
  void halfUpgradedClusterIsNotExportedWithoutItsExpiries() {
    expiring(Group.pinned(1).key("hold"), "held");
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Database mixed = withFirstReleaseOn(0)) {
      assertThatThrownBy(() -> Export.toStream(mixed, out, Backups.QUIET))
          .hasMessageContaining("partition 1 is upgraded and may have expiries");
    }
    assertThat(out.size()).isZero();
  }

  @Test
  void actionThatLeavesItsKeysGroupOrIsInTheFirstFormatIsRefused() {
    String text = new String(stored, UTF_8);
    byte[] moved = text.replace("7],\"key\":[\"hold", "8],\"key\":[\"hold").getBytes(UTF_8);
    assertThatThrownBy(() -> Backups.check(moved, false))
        .hasMessageContainingAll("line 4", "outside that key's group");
    byte[] older = text.replace("\"version\":2", "\"version\":1").getBytes(UTF_8);
    assertThatThrownBy(() -> Backups.check(older, false))
        .hasMessageContainingAll("line 2", "no export of format version 1");
  }

  @Test
  void salvagedExpiryOfALostKeyIsLeftOut() throws IOException {
    List<Entry> entries = List.of(new Entry(Key.of(2), Value.of(1)));
    List<Map.Entry<Key, Directive.Expire>> expiries = new ArrayList<>();
    for (int key = 0; key <= 3; key++) {
      expiries.add(Map.entry(Key.of(key), new Directive.Expire(key * 1000L, true, null)));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Export.toStream(new Export.Data(entries.iterator(), expiries.iterator()), out, Backups.QUIET);
    assertThat(out.toString(UTF_8))
        .contains("2}\n{\"key\":[2],\"value\":1,\"expires\":\"1970-01-01T00:00:02Z\"}\n{\"entries");
  }

  private static String kind(List<@Nullable Directive> directives) {
    if (directives.contains(Directive.Persist.INSTANCE)) {
      return "persist";
    }
    return directives.stream().anyMatch(Directive.Expire.class::isInstance) ? "expire" : "values";
  }

  private static void expiring(Key key, String value) {
    db.execute(
        tx -> {
          tx.write(key, value);
          tx.expire(key, DAY);
        });
  }

  private static Instant due(Key key) {
    return db.run(tx -> tx.expiresAt(key).orElseThrow());
  }

  private static List<Key> expiringKeys() {
    return db.snapshot(view -> StoredExpiries.in(view).map(Map.Entry::getKey).toList());
  }

  /** It refuses as the client does for a server whose welcome lists no features. */
  private static Database withFirstReleaseOn(Integer... partitions) {
    return through(
        (partition, request) ->
            List.of(partitions).contains(partition) && Feature.EXPIRY.isUsedBy(request)
                ? new Refusal(
                    Refusal.Reason.INVALID, "too old", null, new UnsupportedOperationException())
                : null);
  }

  /** A client whose requests pass a guard, which may refuse them. */
  private static Database through(BiFunction<Integer, Request, @Nullable Refusal> guard) {
    ClientOptions options = ClientOptions.defaults();
    ClusterMap map = RemoteNetwork.discover(cluster.addresses(), options);
    RemoteNetwork remote = new RemoteNetwork(map, options);
    Network guarded =
        (partition, request, deadlineMillis, answer) -> {
          Refusal refusal = guard.apply(partition, request);
          if (refusal == null) {
            remote.call(partition, request, deadlineMillis, answer);
          } else {
            answer.accept(new Reply.Refused(refusal));
          }
        };
    return new ClusterDatabase(map, guarded, options.deadline(), remote::close);
  }
}
