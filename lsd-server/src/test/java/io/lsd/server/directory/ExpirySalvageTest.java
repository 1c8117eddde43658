package io.lsd.server.directory;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Value;
import io.lsd.cc.Changes;
import io.lsd.cc.Directive;
import io.lsd.cc.Effects;
import io.lsd.cc.Effects.ExpiryChange;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Mode;
import io.lsd.client.database.StoredExpiries;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.Span;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Decision;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.records.DecisionRecord;
import io.lsd.twopc.records.VoteRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

class ExpirySalvageTest {
  private static final Duration DAY = Duration.ofDays(1);
  private static final Group HOME = Group.pinned(0);
  private static final Group AWAY = Group.pinned(1);
  private static final int HOLDS = 40;
  private static final CommitId ID = new CommitId(0, 1, 1);

  @TempDir static Path original;
  private static Map<Key, Value> values;
  private static Map<Key, Directive.Expire> expiries;

  @TempDir Path data;
  private final List<String> warnings = new ArrayList<>();

  /** The holds' actions fill most of a table file. The range delete is in a log. */
  @BeforeAll
  static void fill() {
    EmbeddedOptions options = EmbeddedOptions.defaults().withPartitions(2);
    try (Database db = EmbeddedLsd.open(original, options)) {
      Random random = new Random(1);
      for (int number = 0; number < HOLDS; number++) {
        byte[] noise = new byte[2000];
        random.nextBytes(noise);
        Key hold = AWAY.key("hold", number);
        db.execute(
            tx -> {
              tx.write(hold, 1);
              tx.expire(hold, DAY, (then, last) -> then.write(AWAY.key("log"), Value.of(noise)));
            });
      }
      db.execute(
          tx -> {
            tx.write(HOME.key("session"), 1);
            tx.expire(HOME.key("session"), DAY);
          });
      // Not from the table file, whose blocks would stay in this process's cache and hide damage.
      values = Stores.read(db);
      expiries =
          db.snapshot(
              view ->
                  StoredExpiries.in(view)
                      .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
    }
    try (Database db = EmbeddedLsd.open(original, options)) {
      // A range with only a few keys would be deleted key by key.
      db.execute(
          tx -> {
            for (int number = 0; number < HOLDS; number++) {
              tx.write(AWAY.key("hold", 0, number), 1);
              tx.expire(AWAY.key("hold", 0, number), DAY);
            }
          });
      db.execute(tx -> tx.deleteRange(KeyRange.prefix(hold(0))));
    }
    values.remove(hold(0));
    expiries.remove(hold(0));
  }

  @BeforeEach
  void copy() throws IOException {
    Stores.copy(original, data);
  }

  @Test
  void givesTheExpiriesBesideTheEntries() {
    assertThat(Stores.salvage(data, warnings)).isEqualTo(values);
    assertThat(salvageExpiries()).hasSize(HOLDS).isEqualTo(expiries);
    assertThat(warnings).isEmpty();
  }

  @Test
  void withoutAManifestSaysThatADeletedRangeIsBack() throws IOException {
    Files.delete(data.resolve("partition-1/CURRENT"));

    assertThat(Stores.salvage(data, warnings)).containsKey(AWAY.key("hold", 0));
    assertThat(salvageExpiries()).containsAllEntriesOf(expiries).containsKey(AWAY.key("hold", 0));
    assertThat(warnings).anyMatch(warning -> warning.contains("range deletes are ignored"));
  }

  @Test
  void damagedBlockAmongTheExpiriesCostsOnlyItsOwn() throws IOException {
    Path table =
        Stores.files(data).stream()
            .filter(file -> file.toString().endsWith(".sst"))
            .max(Comparator.comparingLong(file -> file.toFile().length()))
            .orElseThrow();
    byte[] bytes = Files.readAllBytes(table);
    bytes[bytes.length / 2] ^= 1;
    Files.write(table, bytes);

    assertThat(Stores.salvage(data, warnings)).isEqualTo(values);
    Map<Key, Directive.Expire> found = salvageExpiries();
    assertThat(expiries).containsAllEntriesOf(found);
    assertThat(expiries.size() - found.size()).isBetween(1, 9);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("the expiries of keys between " + AWAY + "/(\"hold\"");
  }

  @Test
  void committedVoteDeletesItsRangesAndChangesExpiriesOnItsPartitionAlone() throws Exception {
    putRecord(1, vote().name(), vote().content());
    DecisionRecord decision =
        new DecisionRecord(ID, Map.of(1, new Decision(7, List.of(EncodedValue.ABSENT))));
    putRecord(0, decision.name(), decision.content());
    long startMillis = System.currentTimeMillis();

    assertThat(Stores.salvage(data, warnings))
        .containsOnlyKeys(HOME.key("session"), hold(1), hold(2), hold(3), hold(4), hold(9));
    Map<Key, Directive.Expire> found = salvageExpiries();
    assertThat(found).containsOnlyKeys(HOME.key("session"), hold(1), hold(2), hold(3));
    assertThat(found.get(hold(1))).isEqualTo(expiries.get(hold(1)));
    assertThat(found.get(hold(2))).isEqualTo(new Directive.Expire(5000, true, null));
    assertThat(found).extractingByKey(hold(3)).matches(due -> due.millis() > startMillis + 9000);
  }

  @Test
  void voteInDoubtIsLeftOutAndItsRangesAreNamed() throws Exception {
    putRecord(1, vote().name(), vote().content());
    Files.move(data.resolve("partition-0"), data.resolve("elsewhere"));

    assertThat(salvageExpiries()).hasSize(HOLDS - 1);
    assertThat(warnings).anyMatch(warning -> warning.matches(".*in doubt.*the range from.*"));
  }

  @Test
  void committedConvoyGivesWhatItsRidersLeftAndKeepsWhatTheyOnlyLocked() throws Exception {
    List<Claim> locks =
        IntStream.rangeClosed(1, 4)
            .<Claim>mapToObj(i -> new Claim.OnKey(Mode.WRITE, hold(i)))
            .toList();
    VoteRecord vote = VoteRecord.ofConvoy(ID, new TransactionId(1, 1, 1, 0), 7, locks);
    putRecord(1, vote.name(), vote.content());
    Directive.Expire due = new Directive.Expire(5000, true, null);
    EncodedValue two = EncodedValue.of(2);
    List<Changes> riders =
        List.of(
            new Changes(
                Map.of(hold(1), EncodedValue.ABSENT, hold(2), EncodedValue.of(9)),
                List.of(new ExpiryChange(hold(2), due, Effects.ALWAYS))),
            new Changes(
                Map.of(hold(1), two, hold(2), two, hold(3), EncodedValue.ABSENT), List.of()));
    DecisionRecord decision = new DecisionRecord(ID, Map.of(1, new Decision(7, List.of(), riders)));
    putRecord(0, decision.name(), decision.content());

    assertThat(Stores.salvage(data, warnings))
        .containsEntry(hold(1), two)
        .containsEntry(hold(2), two)
        .doesNotContainKey(hold(3))
        .containsEntry(hold(4), Value.of(1));
    assertThat(salvageExpiries())
        .doesNotContainKeys(hold(1), hold(3))
        .containsEntry(hold(2), due)
        .containsEntry(hold(4), expiries.get(hold(4)));
  }

  /** It writes 1, expires 2 and 3, persists 4, deletes 5 to the end, and writes 9 again. */
  private static VoteRecord vote() {
    EncodedValue two = EncodedValue.of(2);
    Map<EncodedKey, EncodedValue> writes = new HashMap<>(Map.of(hold(5), EncodedValue.ABSENT));
    List.of(1, 2, 3, 4, 9).forEach(number -> writes.put(hold(number), two));
    Effects effects =
        new Effects(
            List.of(Span.prefix((EncodedKey) HOME.key()), Span.between(hold(7), hold(HOLDS))),
            List.of(
                new ExpiryChange(hold(2), new Directive.Expire(5000, true, null), Effects.ALWAYS),
                new ExpiryChange(hold(3), new Directive.Expire(9000, false, null), Effects.ALWAYS),
                new ExpiryChange(hold(4), null, Effects.ALWAYS),
                new ExpiryChange(hold(6), new Directive.Expire(5000, true, null), 0)));
    return new VoteRecord(
        ID,
        new TransactionId(1, 1, 1, 0),
        new Reply.Vote(7, List.of(), false, Usage.NONE, List.of()),
        false,
        writes,
        Map.of(hold(6), 0),
        List.of(),
        List.of(),
        effects);
  }

  private static EncodedKey hold(int number) {
    return (EncodedKey) AWAY.key("hold", number);
  }

  private void putRecord(int partition, byte[] name, byte[] content) throws RocksDBException {
    List<ColumnFamilyHandle> families = new ArrayList<>();
    try (RocksDB rocks =
            RocksDB.open(
                data.resolve("partition-" + partition).toString(),
                List.of(
                    new ColumnFamilyDescriptor(RocksDB.DEFAULT_COLUMN_FAMILY),
                    new ColumnFamilyDescriptor("records".getBytes(UTF_8))),
                families);
        FlushOptions how = new FlushOptions()) {
      rocks.put(families.get(1), name, content);
      rocks.flush(how, families);
      families.forEach(ColumnFamilyHandle::close);
    }
  }

  private Map<Key, Directive.Expire> salvageExpiries() {
    List<Map.Entry<Key, Directive.Expire>> found = new ArrayList<>();
    try (Salvage salvage = Salvage.open(data, warnings::add)) {
      salvage.expiries().forEachRemaining(found::add);
    }
    assertThat(found).extracting(Map.Entry::getKey).isSorted();
    return found.stream().collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }
}
