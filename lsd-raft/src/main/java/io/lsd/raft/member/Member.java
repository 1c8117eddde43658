package io.lsd.raft.member;

import io.lsd.api.LsdException;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.engine.Engine;
import io.lsd.client.net.RemoteNetwork;
import io.lsd.raft.admin.Joining;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.PeerServer;
import io.lsd.raft.peer.PeriodicThread;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.ReplicaContext;
import io.lsd.raft.replica.Throttle;
import io.lsd.raft.roster.Roster;
import io.lsd.server.host.HostedPartition;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.MetricsServer;
import io.lsd.server.node.Server;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.socket.SocketServer;
import java.io.IOException;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One server process of a replicated cluster. Thread-safe. */
public final class Member implements Server {
  private static final Logger LOG = LoggerFactory.getLogger(Member.class);
  private static final long FOLLOW_MILLIS = 50;
  private static final long RECONCILE_MILLIS = 200;
  private static final long FITNESS_MILLIS = 100;
  static final long TICK_MILLIS = 1000;
  private static final long FETCH_BYTES_PER_SECOND = 32L << 20;

  private final MemberSettings settings;

  private final CompletableFuture<Optional<LsdException>> end = new CompletableFuture<>();

  /** What there is to close, in reverse. */
  private final Deque<Runnable> closers = new ConcurrentLinkedDeque<>();

  private final MemberDirectory directory;
  private final Replicas replicas;
  private final Dialer dialer;
  private final KnownMembers knownMembers;
  private final Gossip gossip;
  private final Reports reports;
  private final Fitness fitness;
  private final Handovers handovers;
  private final PeriodicThread reconciling;
  private final @Nullable MetricsServer metrics;
  private @Nullable ReplicaContext replicaContext;
  private long spreadVersion;
  private volatile @Nullable Roster removal;

  /** Returns once it listens, or throws and leaves nothing open. A refusal changes nothing. */
  public static Member start(MemberSettings settings) {
    return start(settings, Surroundings.MACHINE);
  }

  static Member start(MemberSettings settings, Surroundings surroundings) {
    return new Member(settings, surroundings);
  }

  private Member(MemberSettings settings, Surroundings surroundings) {
    this.settings = settings;
    Endpoint listen = settings.listen();
    listen.checkExposure(settings.access(), settings.insecure());
    try {
      directory = MemberDirectory.open(settings.data());
      closers.push(directory::close);
      MemberState state = directory.state();
      Engine engine = settings.engine();
      boolean joins = state.roster() == null && settings.founding() == null;
      MemberState configured =
          state.withSettings(
              engine == null ? state.engine() : engine.name(),
              state.roster() == null ? settings.founding() : state.founding());
      if (!joins) {
        // Before it binds, so that members which start together never wait for each other.
        StartupCheck.check(settings, configured, surroundings.names());
      }
      SocketServer clients = SocketServer.bind(listen.resolve(), settings.access());
      closers.push(clients::close);
      PeerServer peers = new PeerServer(listen.withPort(listen.port() + 1), settings.access());
      closers.push(peers::close);
      Endpoint metricsAddress = settings.metrics();
      metrics =
          metricsAddress == null ? null : new MetricsServer(metricsAddress, settings.access());
      if (metrics != null) {
        closers.push(metrics::close);
      }
      if (joins) {
        Joining.join(
            directory, settings.address(), settings.members(), engine, settings.peerOptions());
      }
      // A founder has nothing yet that an earlier release could want back.
      int format = state.roster() == null && !joins ? MemberState.FORMAT : 1;
      directory.update(current -> (joins ? current : configured).withFormat(format).withNewRun());

      Contacts contacts = new Contacts();
      Repairs repairs = new Repairs(settings.address(), directory, contacts);
      replicas = new Replicas(directory, repairs);
      fitness = new Fitness(settings, directory, contacts, repairs, surroundings.wallMillis());
      handovers = new Handovers(replicas, fitness, contacts);
      knownMembers =
          new KnownMembers(
              settings.address(), directory, contacts, fitness::condition, this::excluded);
      dialer =
          new Dialer(
              settings.address(), settings.peerOptions(), knownMembers, surroundings.names());
      gossip = new Gossip(dialer, knownMembers, contacts, this::fail);
      reports = new Reports(settings.address(), directory, replicas, fitness);
      Reconciler reconciler =
          new Reconciler(directory, replicas, dialer, knownMembers::adopt, handovers);
      reconciling =
          new PeriodicThread("lsd-reconcile", RECONCILE_MILLIS, reconciler::run, this::fail);
      closers.push(dialer::close);
      closers.push(gossip::close);
      closers.push(replicas::closeAll);
      peers.serve(
          () ->
              new PeerCalls(
                  directory, knownMembers, replicas, () -> reports.status(reconciler.obstacles())),
          this::fail);
      clients.receive(reports, this::fail);
      if (metrics != null) {
        metrics.serve(new Health(reports, replicas, fitness, contacts::isUp)::sample);
      }
      repeat("lsd-tick", TICK_MILLIS, this::tick);
      repeat("lsd-replicas", FOLLOW_MILLIS, this::follow);
      repeat("lsd-fitness", FITNESS_MILLIS, this::refresh);
      repeat("lsd-give-up", FITNESS_MILLIS, handovers::giveUpIfUnfit);
      repeat(
          "lsd-format",
          RECONCILE_MILLIS,
          new FormatUpgrade(directory, contacts, replicas, knownMembers)::run);
      closers.push(reconciling.start()::stop);
    } catch (RuntimeException | Error failure) {
      closers.forEach(Runnable::run);
      throw failure;
    }
  }

  private void repeat(String name, long pauseMillis, PeriodicThread.Round round) {
    closers.push(new PeriodicThread(name, pauseMillis, round, this::fail).start()::close);
  }

  private void refresh() {
    if (fitness.refresh(replicas.all(), reports.tickMillis())) {
      gossip.spread();
    }
  }

  private void tick() {
    long startMillis = Clock.nowMillis();
    try {
      directory.update(state -> replicas.marked(state).withTick(knownMembers.heard()));
      reports.synced(Clock.nowMillis() - startMillis);
    } catch (LsdException failure) {
      if (!MemberDirectory.lacksFiles(failure)) {
        throw failure;
      }
      LOG.warn(
          "This member cannot open its file for now; raise the limit of open files (ulimit -n, or LimitNOFILE)");
    }
  }

  private void follow() throws IOException {
    Roster without = removal;
    if (without != null && !end.isDone()) {
      // First, or a restart in between would create the replicas anew under their old ids.
      directory.update(state -> state.withRoster(without));
      replicas.deleteAll();
      LOG.info("This member has been removed from the cluster, and stops");
      end.complete(Optional.empty());
    }
    if (end.isDone()) {
      return;
    }
    knownMembers.formIfReady();
    Roster roster = directory.state().roster();
    List<String> members = roster == null ? settings.members() : roster.addresses();
    gossip.keepInTouch(
        members.stream().filter(member -> !member.equals(settings.address())).toList());
    if (roster != null) {
      if (roster.version() > spreadVersion) {
        spreadVersion = roster.version();
        LOG.info(
            "This member has the roster of version {}, with the members {}",
            spreadVersion,
            String.join(",", members));
        gossip.spread();
      }
      replicas.follow(roster, replicaContext(roster));
    }
  }

  private ReplicaContext replicaContext(Roster roster) {
    if (replicaContext == null) {
      ClusterMap cluster =
          ClusterMap.replicated(
              reports.engine(), roster.partitions().size(), roster.cluster(), roster.addresses());
      RemoteNetwork network = new RemoteNetwork(cluster, settings.peerOptions());
      closers.addLast(network::close);
      replicaContext =
          new ReplicaContext(
              settings.address(),
              cluster,
              settings.access(),
              dialer,
              network,
              () -> directory.state().replicas().size(),
              new Throttle(FETCH_BYTES_PER_SECOND),
              this::fail,
              fitness);
    }
    return replicaContext;
  }

  private void excluded(ExcludedException excluded) {
    if (excluded.removal() == null) {
      fail(excluded.refusal(settings.data()));
    } else {
      removal = excluded.removal();
    }
  }

  private void fail(Throwable cause) {
    LsdException failure;
    DamagedDataException damage = Repairs.behind(cause);
    if (damage != null) {
      // The advice for an unreplicated store, to put a file back, is dangerous here.
      failure =
          new DamagedDataException(directory.root(), damage.finding(), ReplicaFolder.ADVICE, cause);
    } else if (cause instanceof LsdException known) {
      failure = known;
    } else if (cause instanceof IOException) {
      failure = directory.unwritable(cause);
    } else {
      failure = new LsdException("the member has stopped: " + HostedPartition.reason(cause), cause);
    }
    if (end.complete(Optional.of(failure))
        && !(cause instanceof LsdException
            || cause instanceof IOException
            || cause instanceof OutOfMemoryError)) {
      LOG.error("Internal error", cause);
    }
  }

  @Override
  public Endpoint address() {
    return settings.listen();
  }

  @Override
  public Optional<Endpoint> metricsAddress() {
    return Optional.ofNullable(metrics).map(MetricsServer::address);
  }

  @Override
  public CompletableFuture<Optional<LsdException>> end() {
    return end;
  }

  /** Null unless it has the partition's replica open. */
  public @Nullable Replica replica(int partition) {
    return replicas.get(partition);
  }

  /** Null unless it leads the partition. */
  @Nullable Leadership leadership(int partition) {
    Replica replica = replicas.get(partition);
    return replica == null ? null : replica.leadership();
  }

  /** Hands its leaderships over, and stops. */
  @Override
  public synchronized void close() {
    reconciling.stop();
    handovers.giveUpAll();
    halt();
  }

  /** Stops without a handover, so that the others have to notice. */
  public synchronized void halt() {
    for (Runnable closer = closers.poll(); closer != null; closer = closers.poll()) {
      closer.run();
    }
  }
}
