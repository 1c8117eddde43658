package io.lsd.server.partition;

import io.lsd.cc.Memory;
import io.lsd.cc.Refusal;
import io.lsd.cc.Refusal.Reason;
import io.lsd.cc.Scheduler;
import io.lsd.cc.history.History;
import io.lsd.cc.lock.LockTable;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.step.Expiries;
import io.lsd.cc.step.Flags;
import io.lsd.cc.step.IdSource;
import io.lsd.cc.step.Leases;
import io.lsd.cc.step.PartitionCounters;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.step.RunningClock;
import io.lsd.cc.step.WriteListener;
import io.lsd.cc.store.Log;
import io.lsd.cc.store.Storage;
import io.lsd.cc.store.Store;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.server.identity.Gate;
import io.lsd.server.identity.Meetings;
import io.lsd.server.identity.StartupFindings;
import io.lsd.server.identity.WrongDirectoryException;
import io.lsd.twopc.convoy.Convoys;
import io.lsd.twopc.history.Historian;
import io.lsd.twopc.home.Decisions;
import io.lsd.twopc.home.Home;
import io.lsd.twopc.home.Sessions;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.participant.Participant;
import io.lsd.twopc.records.DecisionRecord;
import io.lsd.twopc.records.IdentityRecord;
import io.lsd.twopc.records.OutcomesRecord;
import io.lsd.twopc.records.SessionRecord;
import io.lsd.twopc.records.VoteRecord;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The server of the paper's Figure 2. It hands each request to the part that serves it. One thread
 * owns a partition: after construction, every call, timer and callback must come on that thread,
 * and none of them blocks.
 */
public final class Partition {

  private static final int TICKS_PER_SWEEP = 40;

  private final Storage storage;
  private final Network peers;
  private final LongSupplier random;
  private final PartitionState state;
  private final Snapshots snapshots;
  private final Waiters waiters;
  private final Expirer expirer;
  private final Participant participant;
  private final Sessions sessions;
  private final Decisions decisions;
  private final Convoys convoys;
  private final Home home;
  private final Historian historian;
  private final long startMillis;
  private @Nullable IdentityRecord identity;
  private boolean usedByRelease;

  /** Both are null unless it has joined a cluster of servers with one partition each. */
  private @Nullable Meetings meetings;

  private @Nullable Gate gate;
  private long ticks;
  private boolean closed;

  /** Recovers from the storage's records: transactions in doubt have their locks again. */
  public Partition(
      PartitionSettings settings,
      Storage storage,
      Scheduler scheduler,
      Network peers,
      LongSupplier random) {
    this.storage = storage;
    this.peers = peers;
    this.random = random;
    this.state = assemble(settings, storage, scheduler, random, this::written);
    this.waiters = new Waiters(state);
    this.expirer = new Expirer(state, storage);
    Network everyone = this::call;
    this.snapshots = new Snapshots(state, storage);
    this.participant = new Participant(state, everyone);
    this.sessions = new Sessions(state);
    this.decisions = new Decisions(state, everyone, participant);
    this.convoys = new Convoys(state, everyone, decisions);
    this.home = new Home(state, sessions, decisions, convoys);
    this.historian = new Historian(state, everyone, participant, random);
    this.startMillis = scheduler.nowMillis();
    storage.forEachRecord(this::recover);
    historian.recovered();
    scheduler.schedule(0, this::tick);
  }

  private static PartitionState assemble(
      PartitionSettings settings,
      Storage storage,
      Scheduler scheduler,
      LongSupplier random,
      WriteListener listener) {
    String place = settings.cluster().describe(settings.index());
    Memory memory = new Memory(settings.memoryBytes());
    Log log = new Log(storage, memory);
    LockTable locks = new LockTable(memory);
    WoundWait waits = new WoundWait(locks, scheduler, place);
    RunningClock running = new RunningClock(scheduler);
    Store store = new Store(storage, log, memory, settings.cacheBytes());
    IdSource numbers = new IdSource(random.getAsLong());
    return new PartitionState(
        settings.cluster(),
        settings.index(),
        scheduler,
        running,
        memory,
        storage,
        log,
        store,
        numbers,
        locks,
        waits,
        new Leases(waits, running, memory, place, random.getAsLong()),
        new Expiries(store, log, scheduler, numbers),
        new History(settings.index(), store, log, scheduler, numbers.next()),
        new Flags(scheduler),
        listener,
        new PartitionCounters());
  }

  private void written(Set<EncodedKey> keys, List<Span> ranges) {
    waiters.written(keys, ranges);
  }

  private void recover(byte[] name, byte[] content) {
    switch (new ByteReader(name).get()) {
      case IdSource.RECORD -> usedByRelease = true;
      case Expiries.RECORD -> state.expiries().recover(content);
      case History.RECORD -> state.history().recover(name, content);
      case IdentityRecord.KIND -> identity = IdentityRecord.decode(content);
      case SessionRecord.KIND -> sessions.recover(SessionRecord.decode(name));
      case OutcomesRecord.KIND -> sessions.recover(OutcomesRecord.decode(name, content));
      case DecisionRecord.KIND -> decisions.recover(DecisionRecord.decode(name, content));
      case VoteRecord.KIND -> participant.recover(VoteRecord.decode(name, content));
      default -> throw new MalformedException("the partition has a record of an unknown kind");
    }
  }

  /**
   * Has the partition commit only with peers that agree with it about each other's data
   * directories. It must come before any other call, and throws {@link WrongDirectoryException} if
   * a peer that is up knows better.
   *
   * @param whenMet runs once it has met the peers that are up, or failed to
   */
  public void join(StartupFindings findings, Runnable whenMet) {
    meetings =
        new Meetings(
            state, peers, participant, findings, identity, usedByRelease, random.getAsLong());
    gate = new Gate(state, meetings);
    meetings.meetThoseHeard(whenMet);
  }

  private void call(int partition, Request request, long deadlineMillis, Consumer<Reply> callback) {
    if (partition == state.index()) {
      handle(request, deadlineMillis - state.nowMillis(), callback::accept);
    } else if (gate == null) {
      peers.call(partition, request, deadlineMillis, callback);
    } else {
      gate.call(
          partition, () -> peers.call(partition, request, deadlineMillis, callback), callback);
    }
  }

  /** Serves a request, which may wait for locks for this long. */
  public void handle(Request request, long timeoutMillis, Responder responder) {
    Refusal invalid = RequestCheck.refuse(state, request);
    long deadline = state.nowMillis() + Math.max(0, Math.min(timeoutMillis, Integer.MAX_VALUE));
    if (invalid != null) {
      responder.reply(new Reply.Refused(invalid));
    } else if (gate == null) {
      serveInTime(request, deadline, responder);
    } else {
      gate.admit(request, responder, () -> serveInTime(request, deadline, responder));
    }
  }

  private void serveInTime(Request request, long deadline, Responder responder) {
    Responder timed = historian.timing(responder);
    if (historian.adopts(request)) {
      serve(request, deadline, timed);
    } else {
      historian.vet(request, responder, () -> serve(request, deadline, timed));
    }
  }

  private void serve(Request request, long deadline, Responder responder) {
    if (request instanceof Request.Commit commit) {
      home.commit(commit, deadline, responder);
    } else if (request instanceof Request.Prepare prepare) {
      participant.prepare(prepare, deadline, responder);
    } else if (request instanceof Request.PrepareConvoy prepare) {
      participant.prepare(prepare, responder);
    } else if (request instanceof Request.OfHistory about) {
      historian.serve(about.request(), deadline, responder);
    } else if (request instanceof Request.Meet meet) {
      if (meetings == null) {
        responder.reply(new Reply.Refused(Reason.INVALID, state.place() + " has no peers to meet"));
      } else {
        meetings.answer(meet, responder);
      }
    } else if (!observe(request, deadline, responder) && !manage(request, responder)) {
      Reply reply = conclude(request);
      state.log().afterSync(() -> responder.reply(reply));
    }
  }

  private boolean observe(Request request, long deadline, Responder responder) {
    if (request instanceof Request.Read read) {
      new ReadStep(state, snapshots, read, deadline, responder).start(ReadStep.weigh(read.keys()));
    } else if (request instanceof Request.Ask ask) {
      long bytes = ask.program().code().length + ReadStep.weigh(ask.program().futures());
      new AskStep(state, ask, deadline, responder).start(bytes);
    } else if (request instanceof Request.Scan scan) {
      new ScanStep(state, storage, snapshots, scan, deadline, responder).start(weigh(scan.span()));
    } else if (request instanceof Request.Freeze freeze) {
      new FreezeStep(state, snapshots, freeze, deadline, responder).start(weigh(freeze.span()));
    } else if (request instanceof Request.Pin pin) {
      snapshots.pin(pin.context(), responder);
    } else if (request instanceof Request.Get get) {
      new GetStep(state, get, deadline, responder).start(get.key().bytes().length);
    } else if (request instanceof Request.ReadExpiry read) {
      new ReadExpiryStep(state, read, deadline, responder).start(read.key().bytes().length);
    } else if (request instanceof Request.Await await) {
      waiters.add(await, deadline, responder);
    } else {
      return false;
    }
    return true;
  }

  private static long weigh(Span span) {
    return (long) span.from().length + span.to().length;
  }

  /** Serves the requests whose reply depends on nothing that a crash could take back. */
  private boolean manage(Request request, Responder responder) {
    Reply reply = Reply.DONE;
    if (request instanceof Request.Release release) {
      state.leases().release(release.transaction());
    } else if (request instanceof Request.Renew renew) {
      renew.transactions().forEach(state.leases()::renew);
      participant.renew(renew.transactions());
    } else if (request instanceof Request.Narrow narrow) {
      ScanStep.narrow(state, narrow);
    } else if (request instanceof Request.Acknowledge acknowledge) {
      sessions.acknowledge(acknowledge);
    } else if (request instanceof Request.StopWaiting stop) {
      waiters.stop(stop.id());
    } else if (request instanceof Request.HoldExpiries hold) {
      reply = expirer.hold(hold.context());
    } else if (request instanceof Request.Status) {
      reply = status();
    } else {
      return false;
    }
    responder.reply(reply);
    return true;
  }

  /** Serves the rest, whose reply must wait for the sync. */
  private Reply conclude(Request request) {
    if (request instanceof Request.Finish finish) {
      participant.finish(finish.id(), finish.decision());
      return Reply.DONE;
    } else if (request instanceof Request.Inquire inquire) {
      return new Reply.Decided(home.inquire(inquire.id(), inquire.participant()));
    } else if (request instanceof Request.Settle settle) {
      Reply outcome = home.settle(settle.id(), "its outcome was asked for");
      return outcome instanceof Reply.Refused refused
          ? new Reply.Refused(
              refused.refusal().reason() == Reason.FORGOTTEN ? Reason.FORGOTTEN : Reason.WOUNDED,
              refused.refusal().message())
          : new Reply.Committed(List.of(), List.of());
    }
    return sessions.open();
  }

  /** Ends a round of events: resumes what they unblocked, and hands their changes to the disk. */
  public void flush() {
    convoys.depart();
    state.waits().settle();
    waiters.evaluate();
    sessions.writeOutcomes();
    state.expiries().record();
    historian.flush();
    state.log().flush();
  }

  private void tick() {
    if (closed) {
      return;
    }
    state.running().tick();
    if (meetings != null) {
      meetings.tick();
    }
    state.leases().expire();
    participant.inquireOverdue();
    decisions.tellOverdue();
    convoys.tick();
    state.flags().lapse();
    waiters.expire();
    expirer.look();
    historian.tick();
    boolean sweeps = ++ticks % TICKS_PER_SWEEP == 0;
    if (sweeps || sessions.isFull()) {
      sessions.expire();
    }
    if (sweeps) {
      state.activity().fade();
    }
    state.scheduler().schedule(RunningClock.TICK_MILLIS, this::tick);
  }

  public PartitionStatus status() {
    Map<String, Long> figures = new TreeMap<>(storage.figures());
    figures.put(PartitionStatus.UPTIME_MILLIS, state.nowMillis() - startMillis);
    figures.put(PartitionStatus.SNAPSHOTS, (long) snapshots.size());
    figures.put(PartitionStatus.DECISIONS, (long) decisions.size());
    figures.put(PartitionStatus.SESSIONS, (long) sessions.size());
    figures.put(PartitionStatus.OUTCOMES, sessions.outcomeCount());
    figures.put(PartitionStatus.WAITERS, (long) waiters.size());
    figures.put(PartitionStatus.EXPIRED, expirer.expiredCount());
    figures.put(PartitionStatus.EXPIRY_LAG_MILLIS, expirer.lagMillis());
    convoys.report(figures);
    historian.report(figures);
    return StatusReport.of(state, participant, figures);
  }

  /** The lock table, one line for each locked key or range. */
  public String lockDump() {
    return state.locks().toString();
  }

  /** Stops the partition's timers. */
  public void close() {
    closed = true;
  }
}
