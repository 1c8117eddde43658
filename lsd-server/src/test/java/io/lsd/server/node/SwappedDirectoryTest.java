package io.lsd.server.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.LazyLong;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import io.lsd.server.directory.Folders;
import io.lsd.server.identity.WrongDirectoryException;
import io.lsd.twopc.message.PartitionStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A server of a cluster starts on a directory that is not its own. */
class SwappedDirectoryTest {
  @TempDir private Path root;
  private Path empty;

  @BeforeEach
  void makeAnEmptyDirectory() throws IOException {
    empty = Files.createDirectory(root.resolve("empty"));
  }

  @Test
  void anEmptyDirectoryIsRefusedAndLeftEmpty() {
    try (Servers servers = funded(2)) {
      servers.stop(1);

      assertThatThrownBy(() -> servers.start(1, empty))
          .isInstanceOf(WrongDirectoryException.class)
          .hasMessageContainingAll(empty.toString(), servers.map().describe(0), "--replace");
      assertThat(empty).isEmptyDirectory();

      servers.start(1);
      assertTransfers(servers, 40, 60);
    }
  }

  @Test
  void peersKnowEachOtherWithoutATransactionAndThroughAThird() {
    try (Servers servers = new Servers(root, 3)) {
      servers.start(0, 1);
      servers.stop(1);
      servers.start(2);
      servers.stop(0, 2);
      servers.start(2);

      Path missing = root.resolve("missing");
      assertRefused(() -> servers.start(1, missing));
      assertRefused(() -> servers.start(0, missing));
      assertThat(missing).doesNotExist();
    }
  }

  @Test
  void anEmptyDirectoryThatStartsAloneIsStoppedByTheFirstPeer() {
    try (Servers servers = funded(2)) {
      servers.stop(0, 1);
      Node wrong = servers.start(1, empty);
      servers.start(0);

      assertStopped(wrong);
      assertThat(servers.node(0).failure()).isNotDone();
      servers.stop(1);
      assertRefused(() -> servers.start(1, empty));
      servers.start(1);
      assertTransfers(servers, 40, 60);
    }
  }

  @Test
  void anEmptyDirectoryThatMissedItsRunningPeerStops() {
    try (Servers servers = funded(2)) {
      servers.stop(1);
      assertStopped(servers.startUnannounced(1, empty));

      servers.stop(1);
      servers.start(1);
      assertTransfers(servers, 40, 60);
    }
  }

  @Test
  void aPartitionServesItsOwnTransactionsWhileItsPeersAreDown() {
    try (Servers servers = new Servers(root, 2)) {
      servers.start(0);
      Database db = servers.connect();
      db.execute(tx -> tx.write(Servers.key(0), 50));
      servers.start(1);
      db.execute(tx -> tx.write(Servers.key(1), 50));
      servers.stop(0, 1);

      servers.start(1);
      db.execute(tx -> add(tx, 1, 5));
      servers.start(0);
      assertTransfers(servers, 40, 65);
    }
  }

  @Test
  void aDirectoryOfAnotherClusterIsRefusedOrStoppedWhicheverStartsFirst() {
    Path foreign;
    try (Servers other = new Servers(root.resolve("other"), 2)) {
      other.start(0, 1);
      foreign = other.data(1);
    }
    try (Servers servers = funded(2)) {
      servers.stop(1);
      assertThatThrownBy(() -> servers.start(1, foreign))
          .isInstanceOf(WrongDirectoryException.class)
          .hasMessageContainingAll(foreign.toString(), "different clusters");
      long known = idToReplace(servers, 1);
      assertRefused(() -> servers.replace(1, foreign, known));

      servers.stop(0);
      Node wrong = servers.start(1, foreign);
      servers.start(0);
      assertStopped(wrong);

      servers.stop(1);
      servers.start(1);
      assertTransfers(servers, 40, 60);
    }
  }

  @Test
  void aClusterMovesToOtherAddresses() {
    funded(2).close();
    try (Servers moved = new Servers(root, 2)) {
      moved.start(1, 0);
      assertTransfers(moved, 40, 60);
    }
  }

  @Test
  void aClusterOfTheReleaseRefusesAnEmptyDirectoryAtItsFirstStart() {
    Folders.copy(Path.of("src/test/resources/format-1"), root.resolve("release"));
    try (Servers servers = new Servers(root.resolve("release"), 2)) {
      servers.start(0);
      assertRefused(() -> servers.start(1, empty));

      servers.start(1);
      Optional<Value> paid = servers.connect().run(tx -> tx.get(Group.pinned(1).key("paid")));
      assertThat(paid).contains(Value.of(30));

      // From now on it also tells one directory of the release from another.
      servers.stop(1);
      Folders.copy(Path.of("src/test/resources/format-1/server-1"), empty);
      assertRefused(() -> servers.start(1, empty));
    }
  }

  @Test
  void aLostDirectoryIsReplacedOnceAndAPeerThatWasDownLearnsOfIt() {
    try (Servers servers = funded(3)) {
      servers.stop(1, 2);
      long lost = idToReplace(servers, 1);
      assertRefused(() -> servers.replace(1, empty, lost + 2));
      servers.replace(1, empty, lost);
      servers.stop(0);
      servers.start(2, 0);
      assertTransfers(servers, 40, 10);

      // The option stays in the configuration.
      servers.stop(1);
      servers.replace(1, empty, lost);
      assertTransfers(servers, 30, 20);
      servers.stop(1);
      Path unmounted = root.resolve("unmounted");
      assertRefused(() -> servers.replace(1, unmounted, lost));
      assertRefused(() -> servers.start(1));
      servers.stop(0, 2);
      assertRefused(() -> servers.replace(1, unmounted, lost));
      assertThat(unmounted).doesNotExist();
    }
  }

  @Test
  void aDirectoryThatWasGivenUpCanReplaceItsSuccessor() {
    try (Servers servers = funded(2)) {
      servers.stop(1);
      servers.replace(1, empty, idToReplace(servers, 1));
      servers.stop(1);

      servers.replace(1, servers.data(1), idToReplace(servers, 1));
      assertTransfers(servers, 40, 60);
    }
  }

  @Test
  void whatIsInDoubtAtALostHomeIsAbortedOnlyByItsReplacement() {
    Folders.copy(Path.of("src/test/resources/format-1"), root.resolve("release"));
    try (Servers servers = new Servers(root.resolve("release"), 2)) {
      servers.start(1);
      assertStopped(servers.startUnannounced(0, empty));
      servers.stop(0);
      assertThat(inDoubt(servers.node(1))).isEqualTo(2);

      servers.replace(0, empty, idToReplace(servers, 0));
      await().until(() -> inDoubt(servers.node(1)) == 0);
      Optional<Value> unpaid = servers.connect().run(tx -> tx.get(Group.pinned(1).key("unpaid")));
      assertThat(unpaid).contains(Value.of(0));
    }
  }

  private static long inDoubt(Node node) {
    return node.partitions().get(0).status().join().figure(PartitionStatus.IN_DOUBT);
  }

  /** Running servers that hold 50 each. */
  private Servers funded(int count) {
    Servers servers = new Servers(root, count);
    servers.start(IntStream.range(0, count).toArray());
    servers.connect().execute(tx -> IntStream.range(0, count).forEach(i -> add(tx, i, 50)));
    return servers;
  }

  private static LazyLong add(Transaction tx, int partition, long amount) {
    LazyLong sum = tx.read(Servers.key(partition)).orElse(0).asLong().add(amount);
    tx.write(Servers.key(partition), sum);
    return sum;
  }

  /** Moves 10 from partition 0 to partition 1, which leaves these balances. */
  private static void assertTransfers(Servers servers, long first, long second) {
    List<LazyLong> balances = servers.connect().run(tx -> List.of(add(tx, 0, -10), add(tx, 1, 10)));
    assertThat(balances).map(LazyLong::get).containsExactly(first, second);
  }

  /** As the operator finds it: in the refusal of an empty directory. */
  private long idToReplace(Servers servers, int index) {
    String refusal =
        catchThrowable(() -> servers.start(index, root.resolve("missing"))).getMessage();
    return Long.parseLong(refusal.substring(refusal.lastIndexOf(' ') + 1), 16);
  }

  private static void assertRefused(ThrowingCallable start) {
    assertThatThrownBy(start).isInstanceOf(WrongDirectoryException.class);
  }

  private static void assertStopped(Node node) {
    assertThat(node.failure().join()).hasCauseInstanceOf(WrongDirectoryException.class);
  }
}
