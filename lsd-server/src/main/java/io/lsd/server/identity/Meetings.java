package io.lsd.server.identity;

import io.lsd.cc.Refusal;
import io.lsd.cc.step.IdSource;
import io.lsd.cc.step.PartitionState;
import io.lsd.twopc.message.DirectoryIds;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.twopc.participant.Participant;
import io.lsd.twopc.records.IdentityRecord;
import io.lsd.twopc.records.VoteRecord;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Meets every peer once after each start, and remembers their directories. A partition that a
 * meeting shows to have the wrong directory stops.
 */
public final class Meetings {
  private static final Logger LOG = LoggerFactory.getLogger(Meetings.class);
  private static final long MEETING_MILLIS = 2_000;

  /** How many numbers ahead an introduction holds, so that a new session needs no new meeting. */
  private static final long SESSIONS_AHEAD = 1L << 24;

  private static final class Peer {
    /** From the latest meeting since this partition started at which the two agreed. */
    @Nullable Introduction agreed;

    long reportedId;
    boolean meeting;

    /** Those that wait for a meeting that has not begun. */
    List<Consumer<@Nullable String>> waiting = new ArrayList<>();
  }

  private final PartitionState state;
  private final Network network;
  private final Participant participant;
  private final StartupFindings findings;
  private final List<Peer> peers;
  private IdentityRecord record;
  private @Nullable String excluded;

  /**
   * Throws {@link WrongDirectoryException} if what was heard at startup excludes this partition.
   *
   * @param stored null if the directory has no id yet
   * @param usedByRelease whether release 0.1.0 has served clients from the directory
   */
  public Meetings(
      PartitionState state,
      Network network,
      Participant participant,
      StartupFindings findings,
      @Nullable IdentityRecord stored,
      boolean usedByRelease,
      long random) {
    this.state = state;
    this.network = network;
    this.participant = participant;
    this.findings = findings;
    this.peers = Stream.generate(Peer::new).limit(state.cluster().partitions()).toList();
    this.record =
        findings.admit(
            stored != null ? stored : findings.firstRecord(usedByRelease, ~random), random);
    if (!record.equals(stored)) {
      state.log().putRecord(record.name(), record.content());
    }
  }

  /** Meets the peers that were up at startup, and then runs the action, whatever came of it. */
  public void meetThoseHeard(Runnable then) {
    Set<Integer> left = new HashSet<>();
    findings.heard().forEach(peer -> left.add(peer.partition()));
    if (left.isEmpty()) {
      then.run();
    }
    for (int partition : List.copyOf(left)) {
      meet(
          partition,
          failure -> {
            if (left.remove(partition) && left.isEmpty()) {
              then.run();
            }
          });
    }
  }

  /** Answers a peer that has come to meet, or only to ask. */
  public void answer(Request.Meet request, Responder responder) {
    Introduction peer = request.caller();
    // As it was before the meeting, which is what the caller must judge.
    Introduction own = introduction();
    if (peer != null) {
      if (!fits(peer)) {
        responder.reply(
            new Reply.Refused(
                Refusal.Reason.INVALID, "the caller is not a peer of " + state.place()));
        return;
      }
      judge(peer);
    }
    state.log().afterSync(() -> responder.reply(own));
  }

  /**
   * Runs the action after a meeting that begins no earlier than now, and once its result is synced.
   * The action gets null if the two agreed, and otherwise what went wrong.
   */
  void meet(int partition, Consumer<@Nullable String> then) {
    peers.get(partition).waiting.add(then);
    begin(partition);
  }

  /** Begins a meeting, unless one is under way. */
  void begin(int partition) {
    Peer peer = peers.get(partition);
    if (peer.meeting) {
      return;
    }
    peer.meeting = true;
    List<Consumer<@Nullable String>> waiting = peer.waiting;
    peer.waiting = new ArrayList<>();
    Introduction own = introduction();
    // A peer must not remember an id that a crash could take back.
    state
        .log()
        .afterSync(
            () ->
                Introductions.ask(
                    network,
                    state.cluster(),
                    partition,
                    own,
                    state.nowMillis() + MEETING_MILLIS,
                    reply -> ended(partition, reply, waiting)));
  }

  private void ended(int partition, Reply reply, List<Consumer<@Nullable String>> waiting) {
    String failure;
    if (reply instanceof Introduction introduction
        && introduction.partition() == partition
        && fits(introduction)) {
      failure = judge(introduction);
    } else {
      failure =
          reply instanceof Reply.Refused refused
              ? refused.refusal().message()
              : "its answer makes no sense";
    }
    state.log().afterSync(() -> waiting.forEach(action -> action.accept(failure)));
    Peer peer = peers.get(partition);
    peer.meeting = false;
    if (!peer.waiting.isEmpty()) {
      begin(partition);
    }
  }

  private boolean fits(Introduction peer) {
    return peer.partition() != state.index() && peer.directories().ids().size() == peers.size();
  }

  private Introduction introduction() {
    IdSource numbers = state.numbers();
    return new Introduction(
        state.index(),
        record.directories(),
        standing(),
        numbers.first(),
        numbers.last() + SESSIONS_AHEAD);
  }

  private int standing() {
    return Verdict.standing(
        record, state.cluster(), peers.stream().filter(peer -> peer.agreed != null).count());
  }

  /** Acts on a meeting. Returns null if the two agree, and otherwise why not. */
  private @Nullable String judge(Introduction introduction) {
    if (excluded != null) {
      return excluded;
    }
    Peer peer = peers.get(introduction.partition());
    Verdict verdict = Verdict.of(state.index(), record.directories(), standing(), introduction);
    if (verdict.excludesSelf()) {
      excluded = findings.explain(verdict, introduction);
      return excluded;
    }
    long id = introduction.directories().id(introduction.partition());
    if (verdict == Verdict.PEER_IS_WRONG) {
      String wrong =
          state.cluster().describe(introduction.partition()) + " has the wrong data directory";
      if (peer.reportedId != id) {
        peer.reportedId = id;
        LOG.warn("Nothing is committed with a peer: {}", wrong);
      }
      return wrong;
    }
    peer.agreed = introduction;
    DirectoryIds directories = record.directories().learn(introduction.directories());
    if (id == DirectoryIds.placeholder(introduction.partition())
        && !DirectoryIds.isInherited(directories.id(state.index()))) {
      // Once that server is upgraded, it will expect a directory of its own age here.
      directories = directories.replacing(List.of(DirectoryIds.placeholder(state.index())));
    }
    store(new IdentityRecord(directories, IdentityRecord.hash(state.cluster())));
    return null;
  }

  private void store(IdentityRecord latest) {
    if (latest.equals(record)) {
      return;
    }
    for (int partition = 0; partition < peers.size(); partition++) {
      long known = record.directories().id(partition);
      if (known != latest.directories().id(partition)
          && latest.directories().replaced().contains(known)) {
        LOG.warn("The data directory of {} has been replaced", state.cluster().describe(partition));
        participant.inDoubtWithHome(partition).forEach(this::reportOrphan);
      }
    }
    record = latest;
    state.log().putRecord(record.name(), record.content());
  }

  private void reportOrphan(VoteRecord vote) {
    List<String> keys = vote.written();
    if (!keys.isEmpty()) {
      LOG.warn(
          "Commit {} lost its home while it was in doubt on {}. Unless the new directory knows it, it is aborted here, though it may have committed on other partitions; check {}",
          vote.id(),
          state.place(),
          keys);
    }
  }

  /** What the peer said when the two last agreed, or null if they have not since this start. */
  @Nullable Introduction agreed(int partition) {
    return peers.get(partition).agreed;
  }

  /** Why this partition is about to stop, or null. */
  @Nullable String excluded() {
    return excluded;
  }

  /**
   * Tries again with the peers that have not agreed yet. If this partition has been excluded it
   * throws, which waits until now so that the meeting is answered first.
   */
  public void tick() {
    if (excluded != null) {
      throw new WrongDirectoryException(excluded);
    }
    for (int partition = 0; partition < peers.size(); partition++) {
      if (partition != state.index() && agreed(partition) == null) {
        begin(partition);
      }
    }
  }
}
