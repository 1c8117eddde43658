package io.lsd.raft.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.lsd.api.Database;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.client.net.Survey;
import io.lsd.raft.admin.Mover;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.replica.Replica;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.Ports;
import io.lsd.twopc.message.MemberReport;
import io.lsd.twopc.message.PartitionStatus;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;

/** A replicated cluster inside the test's process, on loopback. Members are numbered from 0. */
public final class Members implements AutoCloseable {
  private final Path directory;
  private final Engine engine;
  private final Access access;
  private final InitialSettings founding;
  private final List<String> addresses = new CopyOnWriteArrayList<>();
  private final Set<Integer> joiners = ConcurrentHashMap.newKeySet();
  private final Map<Integer, Member> running = new ConcurrentHashMap<>();

  /** How far each member's clock is ahead. */
  final Map<Integer, Long> aheadMillis = new ConcurrentHashMap<>();

  /** How each member looks up hosts, if not as usual. */
  final Map<Integer, Dialer.Names> names = new ConcurrentHashMap<>();

  /** The zone with which each member starts, if any. */
  final Map<Integer, String> zones = new ConcurrentHashMap<>();

  /** Starts none of them yet. */
  Members(Path directory, Engine engine, int members, int partitions, int replicas, Access access) {
    this.directory = directory;
    this.engine = engine;
    this.access = access;
    IntStream.range(0, members).forEach(unused -> addresses.add(freeAddress()));
    founding = new InitialSettings(addresses, partitions, replicas);
  }

  /** Three members that hold every partition, healthy and balanced. */
  public static Members three(Path directory, Engine engine, int partitions) {
    return new Members(directory, engine, 3, partitions, 3, Access.OPEN).form();
  }

  Members form() {
    IntStream.range(0, addresses.size()).forEach(this::start);
    awaitHealthy();
    balance(null);
    return this;
  }

  public static String freeAddress() {
    return "127.0.0.1:" + Ports.free();
  }

  static void eventually(ThrowingRunnable assertion) {
    await()
        .dontCatchUncaughtExceptions()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofSeconds(60))
        .untilAsserted(assertion);
  }

  Path data(int member) {
    return directory.resolve("member-" + member);
  }

  String address(int member) {
    return addresses.get(member);
  }

  int number(String address) {
    return addresses.lastIndexOf(address);
  }

  /** Of all that it has ever had. */
  public String addresses() {
    return String.join(",", addresses);
  }

  Set<Integer> running() {
    return new TreeSet<>(running.keySet());
  }

  /** Those of its first start. */
  MemberSettings settings(int member) {
    Endpoint own = Endpoint.parse(address(member));
    boolean joins = joiners.contains(member);
    return new MemberSettings(
        data(member),
        engine,
        own,
        own,
        joins ? null : founding,
        joins ? List.copyOf(addresses) : founding.members(),
        access,
        null,
        false,
        Endpoint.parse("127.0.0.1:0"),
        zones.get(member));
  }

  Member start(int member) {
    running.put(member, Member.start(settings(member), surroundings(member)));
    return running.get(member);
  }

  private Surroundings surroundings(int member) {
    return new Surroundings(
        () -> System.currentTimeMillis() + aheadMillis.getOrDefault(member, 0L),
        host -> names.getOrDefault(member, InetAddress::getByName).resolve(host));
  }

  /** What the member says is wrong with it. */
  String warnings(int member) {
    MemberReport report = survey().reports().get(address(member));
    return report == null ? "(down)" : String.join("; ", report.warnings());
  }

  Member member(int member) {
    return running.get(member);
  }

  /** Starts a new member at the address, and returns its number. */
  int join(String address) {
    addresses.add(address);
    joiners.add(addresses.size() - 1);
    start(addresses.size() - 1);
    return addresses.size() - 1;
  }

  /** Stops the member without a word to the others. */
  void halt(int member) {
    Member stopped = running.remove(member);
    if (stopped != null) {
      stopped.halt();
    }
  }

  /** Stops the member as SIGTERM does. */
  void stop(int member) {
    running.remove(member).close();
  }

  /** Waits until a member leads the partition. */
  int leader(int partition) {
    AtomicInteger found = new AtomicInteger();
    eventually(
        () -> {
          List<Integer> leaders =
              running.keySet().stream()
                  .filter(member -> running.get(member).leadership(partition) != null)
                  .toList();
          assertThat(leaders).hasSize(1);
          found.set(leaders.get(0));
        });
    return found.get();
  }

  /** Has the partition handed to the member. */
  void lead(int partition, int member) {
    eventually(
        () -> {
          int leader = leader(partition);
          Replica from = member(leader).replica(partition);
          Replica to = member(member).replica(partition);
          if (leader != member && from != null && to != null) {
            from.handOver(to.id(), "a test asks for it");
          }
          assertThat(leader).isEqualTo(member);
        });
  }

  /** Has the partition go to another member, and back to a healthy cluster. */
  public void restartLeader(int partition) {
    int leader = leader(partition);
    stop(leader);
    start(leader);
    awaitHealthy();
    balance(null);
  }

  public PartitionStatus status(int partition) {
    return running.get(leader(partition)).leadership(partition).hosted().status().join();
  }

  ClientOptions options() {
    return access.peerOptions(null);
  }

  Database connect() {
    return Lsd.connect(addresses(), options());
  }

  Survey survey() {
    return Survey.take(RemoteNetwork.discover(addresses(), options()), options());
  }

  void awaitHealthy() {
    eventually(
        () -> {
          running
              .values()
              .forEach(member -> assertThat(member.end().getNow(Optional.empty())).isEmpty());
          Survey survey = survey();
          for (int partition = 0; partition < founding.partitions(); partition++) {
            assertThat(survey.leaderOf(partition)).as("the leader of %d", partition).isPresent();
            assertThat(survey.leaderOf(partition).get().groups().get(partition).replicas())
                .allMatch(MemberReport.Replica::isHealthy);
          }
        });
  }

  /** Each returns what the mover said. */
  List<String> balance(Integer replicas) {
    return move(mover -> mover.balance(replicas), options());
  }

  List<String> remove(int member) {
    return move(mover -> mover.remove(address(member)), options());
  }

  List<String> move(Consumer<Mover> change, ClientOptions options) {
    List<String> said = new ArrayList<>();
    Mover.Listener listener =
        new Mover.Listener() {
          @Override
          public void say(String line) {
            said.add(line);
          }

          @Override
          public void progress(int stepsDone, int steps, long bytesDone, long bytes) {
            assertThat(stepsDone).isBetween(0, steps);
          }
        };
    try (Mover mover = new Mover(addresses(), options, listener)) {
      change.accept(mover);
    }
    return said;
  }

  @Override
  public void close() {
    running().forEach(this::halt);
  }
}
