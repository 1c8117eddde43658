package io.lsd.raft.replica;

import io.lsd.raft.log.Applier;
import io.lsd.raft.log.DurablePosition;
import io.lsd.raft.log.Position;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeriodicThread;
import io.lsd.raft.peer.RefusedException;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftGroup;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.util.LifeCycle;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One replica, from the opening of its folder to its closing. Thread-safe. */
public final class Replica implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Replica.class);
  private static final long UPKEEP_MILLIS = 250;

  final ReplicaContext replicaContext;
  final ReplicaFolder folder;
  final ReplicaStore store;
  final OutgoingCalls outgoing;
  final Tenure tenure;

  /** Of the latest term in which it led, by the followers' ids. */
  final Map<String, Appender> appenders = new ConcurrentHashMap<>();

  private final int partition;
  private final String id;
  private final LogTrimmer trimmer;
  private final CheckpointSource checkpoints;
  private final CheckpointFetch fetch;
  private final RaftServer server;
  private final RaftServer.Division division;
  private final IncomingCalls incoming;
  private final Stalls stalls;
  private final PeriodicThread watch;
  private final PeriodicThread upkeep;
  private final ClientId admin = ClientId.randomId();

  /** The latest term that a follower has told of. */
  private final AtomicLong heardTerm = new AtomicLong();

  private volatile Map<String, Long> diskFigures = Map.of();
  private int candidateRounds;

  /**
   * Opens the folder, which has been checked, and joins the Raft group.
   *
   * @param firstGroup its group if its log has none yet, as addresses by id
   */
  public Replica(
      ReplicaContext replicaContext,
      int partition,
      String id,
      ReplicaFolder folder,
      Map<String, String> firstGroup)
      throws IOException {
    this.replicaContext = replicaContext;
    this.partition = partition;
    this.id = id;
    this.folder = folder;
    store = folder.open();
    outgoing = new OutgoingCalls(this);
    tenure = new Tenure(this, store);
    Applier applier = new Applier(store);
    trimmer = new LogTrimmer(folder, store, applier, partition, replicaContext.standing());
    checkpoints = new CheckpointSource(folder, store, applier, partition, replicaContext);
    fetch = new CheckpointFetch(partition, folder, replicaContext);
    watch =
        new PeriodicThread(
            "lsd-watch-" + partition, Stalls.ROUND_MILLIS, this::watch, replicaContext.onFailure());
    upkeep =
        new PeriodicThread(
            "lsd-upkeep-" + partition, UPKEEP_MILLIS, this::keepUp, replicaContext.onFailure());
    Parameters parameters = new Parameters();
    parameters.put(RatisTransport.REPLICA, this, Replica.class);
    try {
      server =
          RaftServer.newBuilder()
              .setServerId(RaftPeerId.valueOf(id))
              .setGroup(RaftGroup.valueOf(ReplicaFolder.GROUP, Voters.peers(firstGroup)))
              .setStateMachine(new ReplicaMachine(this, applier, trimmer))
              .setProperties(RatisSettings.of(folder))
              .setParameters(parameters)
              .setThreadGroup(new RatisThreads(id))
              .setOption(RaftStorage.StartupOption.RECOVER)
              .build();
      division = server.getDivision(ReplicaFolder.GROUP);
      incoming = new IncomingCalls(this, division);
      stalls = new Stalls(division, tenure::isBeginning);
      server.start();
    } catch (IOException | RuntimeException failure) {
      store.close();
      throw failure;
    }
    long lastEntry = division.getRaftLog().getNextIndex() - 1;
    if (lastEntry > 0) {
      LOG.info("Recovered partition {}: its Raft log ends at entry {}", partition, lastEntry);
    }
    watch.start();
    upkeep.start();
  }

  public int partition() {
    return partition;
  }

  public String id() {
    return id;
  }

  public long term() {
    return division.getInfo().getCurrentTerm();
  }

  /** Null unless it serves the partition. */
  public @Nullable Leadership leadership() {
    return tenure.leadership();
  }

  /** Whether it leads, or has lately heard from one that does. */
  public boolean hasLeader() {
    return leadership() != null
        || (division.getInfo().isFollower() && division.getInfo().getLeaderId() != null);
  }

  /** Whether only opening it anew will let it take part in its group. */
  public boolean needsRestart() {
    return !division.getInfo().isAlive() || incoming.hasFailed() || stalls.hasLostLogThread();
  }

  /**
   * Whether it has synced or applied nothing for seconds. Meanwhile it neither leads nor stands.
   */
  public boolean isStalled() {
    return stalls.isStalled();
  }

  /** What is on its disk for good. */
  public DurablePosition mark() {
    try {
      return new DurablePosition(
          division.getRaftLog().getLastCommittedIndex(),
          division.getRaftStorage().getMetadataFile().getMetadata().getTerm());
    } catch (IOException impossible) {
      // The file was read at the start, and is not read again.
      throw new UncheckedIOException(impossible);
    }
  }

  public Voters voters() {
    return new Voters(division, appenders, admin);
  }

  public IncomingCalls incoming() {
    return incoming;
  }

  public CheckpointSource checkpoints() {
    return checkpoints;
  }

  public CheckpointFetch fetch() {
    return fetch;
  }

  public Map<String, Long> diskFigures() {
    return diskFigures;
  }

  RaftServer.Division division() {
    return division;
  }

  /**
   * Has another replica fetch a checkpoint from this one, unless it can go on from this log.
   *
   * @return once it can, the last entry that it knows to be committed
   */
  public OptionalLong askToCatchUp(String other, String address, long leaderTerm)
      throws IOException {
    CheckpointFetch.Order order =
        new CheckpointFetch.Order(
            other,
            leaderTerm,
            replicaContext.address(),
            trimmer.firstNeeded(division.getRaftLog()));
    long committed;
    try {
      committed =
          replicaContext
              .dialer()
              .call(address, Operation.CATCH_UP, order, Long.class, Dialer.TIMEOUT_MILLIS);
    } catch (RefusedException refused) {
      // One that knows a later term would refuse this leader for good.
      learnOf(outgoing.termOf(other, address));
      throw refused;
    }
    if (order.isMetBy(committed)) {
      return OptionalLong.of(committed);
    }
    checkpoints.renewLatest();
    return OptionalLong.empty();
  }

  /** Serves {@link #askToCatchUp}. */
  public long catchUp(CheckpointFetch.Order order) throws IOException {
    long committed = division.getRaftLog().getLastCommittedIndex();
    if (term() > order.term()) {
      throw new IOException("it knows a later term");
    }
    if (!order.isMetBy(committed)) {
      fetch.start(order.source());
    }
    return committed;
  }

  /**
   * Has the other replica elected, and drops the partition. Returns when that has ended either way.
   */
  public void handOver(String successor, String reason) {
    tenure.handOver(successor, reason);
  }

  /** It follows in that term soon, if that is later than its own. */
  void learnOf(long term) {
    if (term > term()) {
      heardTerm.accumulateAndGet(term, Math::max);
      wake();
    }
  }

  void wake() {
    watch.wake();
  }

  private void watch() throws IOException {
    try {
      watchDisk();
      watchRole();
    } catch (IOException | IllegalStateException failure) {
      if (division.getInfo().isAlive() && division.getRaftLog().isOpened()) {
        throw failure;
      }
    }
    tenure.watch();
  }

  private void watchDisk() {
    boolean wasStalled = isStalled();
    stalls.round();
    if (isStalled() && !wasStalled) {
      LOG.warn(
          "Partition {} has written nothing to {} for seconds, and does not lead until it has; check the disk",
          partition,
          folder.root());
    }
    if (isStalled() && division.getInfo().isLeader()) {
      tenure.resign(term());
    }
  }

  private void watchRole() throws IOException {
    // Ratis stays a candidate for good if its thread for the election has failed.
    candidateRounds = division.getInfo().isCandidate() ? candidateRounds + 1 : 0;
    if (heardTerm.get() > term() || candidateRounds > Stalls.STALL_ROUNDS) {
      candidateRounds = 0;
      incoming.follow(Math.max(heardTerm.get(), term()));
    }
    if (division.getInfo().getLifeCycleState() == LifeCycle.State.STARTING
        && voters().addresses().containsKey(id)) {
      incoming.startTimer();
    }
  }

  private void keepUp() throws IOException {
    diskFigures = folder.withLog(store.measure());
    checkpoints.expire();
    try {
      trimmer.trim(
          division.getRaftLog(), Math.min(checkpoints.neededIndex(), voters().neededIndex()));
    } catch (IllegalStateException closed) {
      if (division.getInfo().isAlive()) {
        throw closed;
      }
    }
  }

  /** Leaves the group. A checkpoint that it has fetched takes effect at the next opening. */
  @Override
  public void close() throws IOException {
    tenure.close();
    watch.close();
    upkeep.close();
    checkpoints.close();
    fetch.close();
    TermIndex last = incoming.close();
    server.close();
    // If Ratis has begun to close by itself, that call has not waited for it.
    // Nor does it wait long for its log's thread, which must be gone when the folder is next
    // opened.
    while (division.getInfo().getLifeCycleState() == LifeCycle.State.CLOSING
        || stalls.logThreadRuns()) {
      Clock.pause(Stalls.ROUND_MILLIS);
    }
    try (store) {
      // A log that is as late as the checkpoint may hold entries after it that a leader counts on.
      Position fetched = fetch.fetched();
      if (fetched != null && last != null && last.compareTo(fetched.termIndex()) < 0) {
        folder.acceptIncoming();
      } else {
        trimmer.flush();
      }
    }
  }
}
