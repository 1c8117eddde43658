package io.lsd.raft.member;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.log.Logs;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.server.directory.Directories;
import io.lsd.server.directory.Harm;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.ReplicaStore;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each kind of damage to each file of a member ends in the whole data, or in a refusal. */
class DamagedMemberTest {
  private static final int KEYS = 50;

  @TempDir Path directory;

  private static void write(Members members, int from) {
    try (Database db = members.connect()) {
      IntStream.range(from, from + KEYS)
          .forEach(i -> db.execute(tx -> tx.write(Key.of("k", i), i)));
    }
  }

  /** What the replica would have once it has applied its log. It changes the folder. */
  private static long recoverableIndex(Path data) throws IOException {
    ReplicaFolder folder = MemberDirectory.folder(data, 0);
    try (ReplicaStore store = folder.open()) {
      return Logs.replay(folder, store);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void damageIsRefusedOrHarmless(boolean cleanStop) throws IOException {
    Path whole = directory.resolve("whole");
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form()) {
      write(members, 0);
      members.stop(0);
      members.start(0);
      write(members, KEYS);
      if (cleanStop) {
        members.stop(0);
      } else {
        // Two ticks later, the mark covers all and nothing else is being written.
        long tick = MemberDirectory.read(members.data(0)).latestRun().tick();
        Members.eventually(
            () ->
                assertThat(MemberDirectory.read(members.data(0)).latestRun().tick())
                    .isGreaterThan(tick + 2));
      }
      Copies.copy(members.data(0), whole);
    }
    Path data = directory.resolve("damaged");
    Copies.copy(whole, data);
    long marked = MemberDirectory.read(data).replicas().get(0).mark().index();
    assertThat(marked).isGreaterThan(2 * KEYS);
    Random random = new Random(1);
    Set<String> refused = new TreeSet<>();

    for (Path file : Copies.fingerprint(whole).keySet()) {
      String name = file.getFileName().toString();
      if (Files.isDirectory(file)
          || Files.size(file) == 0
          || name.matches("LOG.*|OPTIONS.*|member.new|in_use.lock")) {
        continue;
      }
      for (Harm harm : Harm.values()) {
        Copies.copy(whole, data);
        harm.apply(data.resolve(whole.relativize(file)), used(file), random);
        Map<Path, Integer> before = Copies.fingerprint(data);
        try {
          MemberDirectory.open(data).close();
        } catch (DamagedDataException refusal) {
          assertThat(refusal).hasMessageContaining("--join");
          assertThat(Copies.fingerprint(data)).as("%s of %s", harm, name).isEqualTo(before);
          refused.add(name.replaceAll("\\d", ""));
          continue;
        }
        try {
          assertThat(recoverableIndex(data))
              .as("%s of %s", harm, name)
              .isGreaterThanOrEqualTo(marked);
        } catch (DamagedDataException whenRead) {
          assertThat(name).endsWith(".sst");
        }
      }
    }
    assertThat(refused)
        .contains("member", "raft-meta", "log_inprogress_", "log_-", "CURRENT", ".sst");
  }

  @Test
  void aStopBetweenShorteningASegmentAndRenamingItIsNoDamage() throws IOException {
    try (Members members = new Members(directory, Engine.OCC_LSD, 1, 1, 1, Access.OPEN).form()) {
      write(members, 0);
      members.stop(0);
      Path log = MemberDirectory.folder(members.data(0), 0).log();
      Files.move(log.resolve("log_inprogress_0"), log.resolve("log_0-9999"));
      members.start(0);
      write(members, KEYS);
      members.awaitHealthy();
    }
  }

  /** A segment is filled with zeros before it is written. */
  private static long used(Path file) throws IOException {
    byte[] bytes = Files.readAllBytes(file);
    int used = bytes.length;
    while (used > 1 && bytes[used - 1] == 0) {
      used--;
    }
    return used;
  }

  @Test
  void tornTailsOnAllMembersAtOnceStartByThemselves() throws IOException {
    try (Members members = Members.three(directory, Engine.OCC_LSD, 1)) {
      write(members, 0);
      members.close();
      for (int member = 0; member < 3; member++) {
        Path log = MemberDirectory.folder(members.data(member), 0).log();
        Path open =
            log.resolve(
                Directories.names(log).stream()
                    .filter(name -> name.startsWith("log_inprogress"))
                    .findAny()
                    .orElseThrow());
        // The start of an entry, then a page that reached the disk before the one in front of it.
        Files.write(
            open, Arrays.copyOfRange(Files.readAllBytes(open), 8, 30), StandardOpenOption.APPEND);
        Files.write(open, new byte[4096 * member], StandardOpenOption.APPEND);
        Files.write(open, "later".repeat(member).getBytes(UTF_8), StandardOpenOption.APPEND);
        members.start(member);
      }
      write(members, KEYS);
      try (Database db = members.connect()) {
        assertThat(db.run(tx -> tx.stream(KeyRange.prefix(Key.of("k"))).count()).intValue())
            .isEqualTo(2 * KEYS);
      }
    }
  }
}
