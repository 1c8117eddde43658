package io.lsd.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.bench.Scratch;
import io.lsd.client.Lsd;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberSalvage;
import io.lsd.raft.directory.StoredReplica;
import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.member.Member;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.directory.Directories;
import io.lsd.server.directory.Salvage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

/** Salvages a copy of a running member, which is what a crash would have left of it. */
class MemberSalvageTest {
  private static final Key OTHER = Group.pinned(1).key("other");
  private static final Map<Key, Value> MODEL = new HashMap<>();

  @TempDir static Path origin;
  @TempDir Path data;
  private final List<String> warnings = new ArrayList<>();

  /** The first run leaves table files. What the second commits is only in the Raft log. */
  @BeforeAll
  static void crashAMember() throws IOException {
    String address = "127.0.0.1:" + Scratch.freePortPair();
    Path live = origin.resolve("live");
    ServerOptions options =
        CommandLine.populateCommand(
            new ServerOptions(),
            "--data=" + live,
            "--listen=" + address,
            "--members=" + address,
            "--replicas=1",
            "--partitions=2");
    try (Member member = Member.start(options.memberSettings());
        Database db = Lsd.connect(address)) {
      commit(
          db,
          Map.of(
              key("old"), Value.of(1), key("changed"), Value.of(1), key("deleted"), Value.of(1)));
    }
    try (Member member = Member.start(options.memberSettings());
        Database db = Lsd.connect(address)) {
      commit(db, Map.of(key("changed"), Value.of(2), OTHER, Value.of(2)));
      db.execute(tx -> tx.delete(key("deleted")));
      MODEL.remove(key("deleted"));
      commit(db, Map.of(key("small"), Value.of("a small commit")));
      commit(
          db,
          Map.of(
              key("a"),
              large("first piece"),
              key("b"),
              large("between"),
              key("c"),
              large("last piece")));
      commit(db, Map.of(key("after"), Value.of(3)));
      commit(db, Map.of(key("latest"), Value.of("the latest commit")));
      assertThatThrownBy(() -> MemberSalvage.open(live, warning -> {}))
          .hasMessageContaining("already open");
      copy(live, origin.resolve("crashed"));
    }
  }

  @BeforeEach
  void copyIt() throws IOException {
    copy(origin.resolve("crashed"), data);
  }

  @Test
  void takesTheLatestCommitsFromTheLogAndSaysThatAReplicaMayLag() throws IOException {
    assertThat(salvage()).isEqualTo(MODEL);
    assertThat(warnings).hasSize(3);
    assertThat(warnings.get(0)).contains("may lag");
    assertThat(warnings.get(1)).startsWith("partition-0: this copy ends in term");
    Outcome outcome =
        Outcome.ofLsd("export", origin.resolve("all.jsonl").toString(), "--data", data.toString());
    assertThat(outcome.out()).contains("exported " + MODEL.size() + " entries", "may be missing");
  }

  @Test
  void withoutTheLogItHasTheStore() throws IOException {
    Directories.delete(data.resolve("partition-0/raft"));
    assertThat(salvage())
        .containsEntry(key("changed"), Value.of(1))
        .doesNotContainKey(key("latest"));
    assertWarned("raft-meta is missing");
  }

  @Test
  void withoutTheStoreOrTheMemberFileItHasTheLog() throws IOException {
    Directories.delete(data.resolve("partition-0/store"));
    Files.delete(data.resolve("member"));
    assertThat(Salvage.isReplicated(data)).isTrue();
    assertThat(salvage()).isEqualTo(MODEL);
    assertWarned(
        "store is missing", "other partitions than [0, 1]", "may never have been committed");
  }

  @Test
  void logMakesUpForDamagedTableFiles() throws IOException {
    List<Path> tables =
        files(data).stream().filter(file -> file.toString().endsWith(".sst")).toList();
    assertThat(tables).isNotEmpty();
    for (Path table : tables) {
      byte[] bytes = Files.readAllBytes(table);
      bytes[3] ^= 1;
      Files.write(table, bytes);
    }
    assertThat(salvage()).isEqualTo(MODEL);
    assertWarned(".sst");
  }

  @Test
  void damagedEntryCostsItsWholeCommitAndNoOther() throws IOException {
    damageLog("first piece");
    assertThat(salvage()).isEqualTo(without("a", "b", "c"));
    assertWarned("of the Raft log cannot be read");
  }

  @Test
  void tornEndIsLeftOut() throws IOException {
    damageLog("the latest commit");
    assertThat(salvage()).isEqualTo(without("latest"));
    assertThat(String.join("\n", warnings)).containsPattern("is torn or damaged|cannot be read");
  }

  @Test
  void replicaThatIsNotLiveCountsAsMissing() throws IOException {
    try (MemberDirectory directory = MemberDirectory.open(data)) {
      directory.update(
          state ->
              state.withReplica(0, new StoredReplica("leaving", false, DurablePosition.NOTHING)));
    }
    assertThat(salvage()).containsOnlyKeys(OTHER);
    assertWarned("being created or removed", "of 2 partitions this member has only [1]");
  }

  @Test
  void unreplicatedDirectoryLoadsNoRatisClass() throws Exception {
    Path plain = origin.resolve("plain");
    EmbeddedLsd.open(plain).close();
    Outcome outcome =
        Outcome.ofProcess(
            new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-verbose:class",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "export",
                origin.resolve("plain.jsonl").toString(),
                "--data",
                plain.toString()));
    assertThat(outcome.exitCode()).as(outcome.err()).isZero();
    assertThat(outcome.out().lines())
        .anyMatch(line -> line.contains("SalvagedFolder"))
        .noneMatch(line -> line.contains("org.apache.ratis"));
  }

  private Map<Key, Value> salvage() throws IOException {
    List<String> before = state();
    Map<Key, Value> entries = new HashMap<>();
    try (Salvage salvage = MemberSalvage.open(data, warnings::add)) {
      salvage.forEachRemaining((Entry entry) -> entries.put(entry.key(), entry.value()));
    }
    assertThat(state()).isEqualTo(before);
    return entries;
  }

  private void assertWarned(String... texts) {
    assertThat(String.join("\n", warnings)).contains(texts);
  }

  private void damageLog(String text) throws IOException {
    for (Path file : files(data.resolve("partition-0/raft"))) {
      byte[] bytes = Files.readAllBytes(file);
      int place = new String(bytes, ISO_8859_1).indexOf(text);
      if (place >= 0) {
        bytes[place] ^= 1;
        Files.write(file, bytes);
      }
    }
  }

  private List<String> state() throws IOException {
    return files(data).stream()
        .map(Path::toFile)
        .map(file -> file + " " + file.length() + " " + file.lastModified())
        .toList();
  }

  private static Map<Key, Value> without(String... names) {
    Map<Key, Value> rest = new HashMap<>(MODEL);
    Stream.of(names).forEach(name -> rest.remove(key(name)));
    return rest;
  }

  private static Key key(String name) {
    return Group.pinned(0).key(name);
  }

  private static Value large(String start) {
    return Value.of(start + "x".repeat(800_000));
  }

  private static void commit(Database db, Map<Key, Value> writes) {
    db.execute(tx -> writes.forEach(tx::write));
    MODEL.putAll(writes);
  }

  private static List<Path> files(Path folder) throws IOException {
    List<Path> files = new ArrayList<>();
    for (String name : Directories.names(folder)) {
      Path path = folder.resolve(name);
      if (!name.equals("member.new")) {
        files.addAll(Files.isDirectory(path) ? files(path) : List.of(path));
      }
    }
    return files;
  }

  private static void copy(Path from, Path to) throws IOException {
    for (Path file : files(from)) {
      Path target = to.resolve(from.relativize(file));
      Files.createDirectories(target.getParent());
      Files.copy(file, target);
    }
  }
}
