package io.lsd.verify.simulation;

import static java.util.Objects.requireNonNullElse;

import io.lsd.cc.Refusal;
import io.lsd.cc.TransactionId;
import io.lsd.cc.history.Place;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.HistoryRequest;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.verify.history.Operation;
import io.lsd.verify.history.Outcome;
import io.lsd.verify.history.RecordedTransaction;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How often runs took the paths on which bugs hide. A count of 0 means that a path is untested. */
public final class Coverage {
  /** Something that a run can reach. */
  public enum Path {
    COMMIT("commits"),
    VERDICT("failed requirements, evaluation errors and exceptions from the body"),
    SNAPSHOT("snapshots"),
    TWO_PHASE("commits with participants"),
    RESOLVE_ROUND("commits with a resolve round"),
    RIDER("commits in a convoy"),
    SHARED_CONVOY("decisions with the writes of several riders"),
    RIDER_VERDICT("riders that failed by themselves"),
    PREFIX_LOCK("convoys that locked the prefix of a future key"),
    CARRIED_DECISION("decisions that went with the next convoy's prepare"),
    KEY_LEFT_OUT("votes for a convoy that left a locked key out"),
    TURNED_AWAY("riders that were turned away"),
    CONVOY_STRUCK("inquiries that ended a convoy on a participant"),
    CONVOY_THROUGH_HOME("convoys' commits that a participant learnt by asking the home"),
    DEPOSED_CONVOY("convoys' prepares from or to a deposed leader"),
    STALE_READ("refusals for a stale read"),
    CONDITION_CHANGED("refusals for a changed condition"),
    WOUND("refusals for a wound"),
    LOCKS_LOST("refusals for lost locks"),
    BUSY("refusals as busy"),
    WOUND_THROUGH_HOME("prepared transactions aborted by their home while another waited"),
    ABORT_THROUGH_HOME("prepared transactions aborted by their home"),
    COMMIT_THROUGH_HOME("commits that a participant learnt by asking the home"),
    CLIENT_CRASH("client crashes"),
    SERVER_CRASH("server crashes"),
    LOST_BATCH("unsynced batches lost"),
    RECOVERED_VOTE("votes recovered at a restart"),
    RECOVERED_DECISION("decisions recovered at a restart"),
    UNKNOWN_COMMITTED("unknown outcomes settled as committed"),
    UNKNOWN_FAILED("unknown outcomes settled as not committed"),
    DEPOSED("leaders that were deposed and ran on"),
    LATE_BATCH("batches that committed after their leader was deposed"),
    DROPPED_BATCH("batches of a deposed leader that never committed"),
    DEPOSED_READ("reads that a deposed leader answered"),
    DEPOSED_READ_ONLY("commits without writes sent to a deposed leader"),
    DEPOSED_INQUIRY("inquiries sent to a deposed home"),
    DEPOSED_FINISH("decisions sent to a deposed participant"),
    LATE_COMMIT("commits that a leader acknowledged after it was deposed"),
    LATE_PIN("snapshots that a leader pinned after it was deposed"),
    SEALED("commits refused because their session was from an earlier term"),
    RANGE_DELETE("commits with a range delete"),
    RECOVERED_RANGE("range write locks recovered at a restart"),
    TIME_LEFT("expiries that a committed transaction observed"),
    PERSIST("commits with persist"),
    EXPIRY("holds that expired"),
    EXPIRY_PUT_OFF("holds that expired after being put off for a lock"),
    EXPIRY_AFTER_JUMP("holds that expired on a server whose clock had jumped"),
    DEPOSED_EXPIRY("holds that a deposed leader tried to expire"),
    SALE("holds that a checkout took in time"),
    HOLD_GONE("transactions that found their hold gone"),
    GET("calls of get"),
    WHEN("calls of when that fired"),
    WHEN_MOVED("calls of when that fired after a restart or a failover"),
    DEPOSED_GET("calls of get sent to a deposed leader"),
    DEPOSED_WHEN("calls of when sent to a deposed leader"),
    FED_COMMIT("commits that were replayed from a feed"),
    FED_EXPIRY("expiries that were replayed from a feed"),
    DURING_BASE("commits that a feed gave while its base was copied"),
    TIMED_RIDERS("decisions with the times of several riders"),
    CUT_PAGE("pages of the history that were cut short"),
    BOUND_HELD("pages of the history that a vote in doubt held back"),
    DEPOSED_READER("requests for the history sent to a deposed leader"),
    DRAINED("switches of the history that waited for a vote"),
    UNTIMED_PREPARE("prepares that were refused for lack of times"),
    TIME_VETTED("times that a partition checked with its peers"),
    HISTORY_OFF("readers that found the history off, or begun again"),
    ENTRIES_DROPPED("readers whose entries had been dropped");

    private final String description;

    Path(String description) {
      this.description = description;
    }

    public String description() {
      return description;
    }
  }

  private final Map<Path, Long> counts = new EnumMap<>(Path.class);

  /** For each wait of the current run, the process that was asked first. */
  private final Map<TransactionId, Machine> firstAsked = new HashMap<>();

  /** Those of the current run. */
  private final Set<CommitId> convoys = new HashSet<>();

  public long of(Path path) {
    return counts.getOrDefault(path, 0L);
  }

  void count(Path path) {
    add(path, 1);
  }

  void add(Path path, long times) {
    counts.merge(path, times, Long::sum);
  }

  void startRun() {
    firstAsked.clear();
    convoys.clear();
  }

  /** Counts what a call that ended with valid observations did. */
  void observe(RecordedTransaction call, boolean inShop) {
    Set<Path> paths = EnumSet.noneOf(Path.class);
    boolean committed = call.outcome() == Outcome.COMMITTED;
    for (Operation step : call.steps()) {
      if (inShop && Boolean.FALSE.equals(step.answer())) {
        paths.add(Path.HOLD_GONE);
      } else if (committed) {
        switch (step.action()) {
          case DELETE_RANGE ->
              paths.addAll(
                  inShop ? Set.of(Path.RANGE_DELETE, Path.SALE) : Set.of(Path.RANGE_DELETE));
          case DELETE -> paths.addAll(inShop ? Set.of(Path.SALE) : Set.of());
          case DAYS_LEFT -> add(Path.TIME_LEFT, requireNonNullElse(step.values(), Map.of()).size());
          case PERSIST -> paths.add(Path.PERSIST);
          case GET_ALONE -> paths.add(Path.GET);
          case WHEN -> paths.add(Path.WHEN);
          default -> {}
        }
      }
    }
    if (!paths.contains(Path.GET) && !paths.contains(Path.WHEN)) {
      paths.add(!committed ? Path.VERDICT : call.snapshot() ? Path.SNAPSHOT : Path.COMMIT);
    }
    paths.forEach(this::count);
  }

  void observe(Message message, World world) {
    if (message.request() instanceof Request.Await await) {
      Machine first = firstAsked.computeIfAbsent(await.id(), id -> message.server());
      add(Path.WHEN_MOVED, message.endsWait() && !first.equals(message.server()) ? 1 : 0);
    }
    observeConvoy(message, world);
    observeHistory(message, world);
    if (world.isDeposed(message.server())) {
      observeDeposed(message.request(), message.reply());
    }
    if (message.reply() instanceof Reply.Refused refused) {
      switch (refused.refusal().reason()) {
        case STALE_READ -> count(Path.STALE_READ);
        case CONDITION_CHANGED -> count(Path.CONDITION_CHANGED);
        case WOUNDED -> count(Path.WOUND);
        case LOCKS_LOST -> count(Path.LOCKS_LOST);
        case RESTARTED -> count(world.conditions().replicated() ? Path.SEALED : Path.LOCKS_LOST);
        case TURNED_AWAY -> count(Path.TURNED_AWAY);
        case BUSY -> count(Path.BUSY);
        default -> {}
      }
    } else if (message.reply() instanceof Reply.Decided decided
        && message.request() instanceof Request.Inquire inquire) {
      if (decided.decision().vote() != 0) {
        count(Path.COMMIT_THROUGH_HOME);
      } else {
        count(Path.ABORT_THROUGH_HOME);
        if (isWounding(world.servers().get(inquire.participant()), inquire.id())) {
          count(Path.WOUND_THROUGH_HOME);
        }
      }
    }
  }

  private void observeConvoy(Message message, World world) {
    Request request = message.request();
    Reply reply = message.reply();
    if (request instanceof Request.PrepareConvoy prepare && reply == null) {
      convoys.add(prepare.id());
      countIf(
          Path.PREFIX_LOCK,
          prepare.needs().stream().anyMatch(need -> need.use() == Need.Use.PREFIX));
      countIf(Path.CARRIED_DECISION, prepare.previous() != null);
      countIf(
          Path.DEPOSED_CONVOY,
          world.isDeposed(message.caller()) || world.isDeposed(message.server()));
      request = prepare.previous();
    }
    if (request instanceof Request.Finish finish && reply == null) {
      countIf(Path.SHARED_CONVOY, finish.decision().riders().size() > 1);
      countIf(Path.TIMED_RIDERS, finish.decision().riders().size() > 1 && finish.time() != 0);
    } else if (reply instanceof Reply.ConvoyVote vote) {
      countIf(
          Path.KEY_LEFT_OUT, vote.grants().stream().anyMatch(grant -> !grant.error().isEmpty()));
    } else if (request instanceof Request.Commit commit && reply instanceof Reply.Refused refused) {
      countIf(Path.RIDER_VERDICT, commit.rides() && refused.refusal().isVerdict());
    } else if (request instanceof Request.Inquire inquire
        && reply instanceof Reply.Decided decided
        && convoys.contains(inquire.id())) {
      count(decided.decision().vote() == 0 ? Path.CONVOY_STRUCK : Path.CONVOY_THROUGH_HOME);
    }
  }

  private void observeHistory(Message message, World world) {
    Reply reply = message.reply();
    if (reply instanceof HistoryReply.Pieces page) {
      countIf(Path.CUT_PAGE, page.last().home() != Place.LAST);
      countIf(Path.BOUND_HELD, page.start() == 0);
    } else if (reply instanceof HistoryReply.State state) {
      countIf(Path.DRAINED, state.undrained() > 0);
    } else if (message.request() instanceof Request.Prepare prepare
        && reply instanceof Reply.Refused refused) {
      countIf(
          Path.UNTIMED_PREPARE,
          !prepare.relaysTimes() && refused.refusal().reason() == Refusal.Reason.INVALID);
    } else if (reply == null && message.request() instanceof Request.OfHistory about) {
      countIf(Path.DEPOSED_READER, about.waits() && world.isDeposed(message.server()));
      countIf(
          Path.TIME_VETTED,
          about.request() instanceof HistoryRequest.Show
              && world.servers().stream()
                  .anyMatch(server -> server.machine().equals(message.caller())));
    }
  }

  private void countIf(Path path, boolean reached) {
    add(path, reached ? 1 : 0);
  }

  private void observeDeposed(Request request, @Nullable Reply reply) {
    if (reply instanceof Reply.Values) {
      count(Path.DEPOSED_READ);
    } else if (reply instanceof Reply.Committed) {
      count(Path.LATE_COMMIT);
    } else if (reply instanceof Reply.Done && request instanceof Request.Pin) {
      count(Path.LATE_PIN);
    } else if (reply == null && request instanceof Request.Get) {
      count(Path.DEPOSED_GET);
    } else if (reply == null && request instanceof Request.Await) {
      count(Path.DEPOSED_WHEN);
    } else if (reply == null && request instanceof Request.Inquire) {
      count(Path.DEPOSED_INQUIRY);
    } else if (reply == null && request instanceof Request.Finish) {
      count(Path.DEPOSED_FINISH);
    } else if (reply == null
        && request instanceof Request.Commit commit
        && commit.footprint().writes().isEmpty()
        && commit.participants().isEmpty()) {
      count(Path.DEPOSED_READ_ONLY);
    }
  }

  private static boolean isWounding(SimulatedServer participant, CommitId victim) {
    PartitionStatus status = participant.partition().status();
    return status.inDoubt().stream().anyMatch(doubt -> doubt.id().equals(victim))
        && status.waits().stream().anyMatch(wait -> wait.waiter().compareTo(wait.blocker()) < 0);
  }
}
