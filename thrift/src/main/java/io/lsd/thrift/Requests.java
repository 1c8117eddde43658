package io.lsd.thrift;

import static io.lsd.thrift.Fields.commitId;
import static io.lsd.thrift.Fields.context;
import static io.lsd.thrift.Fields.each;
import static io.lsd.thrift.Fields.present;
import static io.lsd.thrift.Fields.unlessEmpty;
import static io.lsd.thrift.Footprints.footprint;

import io.lsd.internal.data.MalformedException;
import io.lsd.thrift.generated.TAcknowledge;
import io.lsd.thrift.generated.TAsk;
import io.lsd.thrift.generated.TAwait;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TCommit;
import io.lsd.thrift.generated.TEmpty;
import io.lsd.thrift.generated.TFreeze;
import io.lsd.thrift.generated.TGet;
import io.lsd.thrift.generated.TInquire;
import io.lsd.thrift.generated.TIntroduction;
import io.lsd.thrift.generated.TMeet;
import io.lsd.thrift.generated.TNarrow;
import io.lsd.thrift.generated.TPrepare;
import io.lsd.thrift.generated.TRead;
import io.lsd.thrift.generated.TReadExpiry;
import io.lsd.thrift.generated.TRequest;
import io.lsd.thrift.generated.TScan;
import io.lsd.thrift.generated.TVoter;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.Request;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Maps requests. */
public final class Requests {
  private Requests() {}

  /** As {@link #encode}, in the cheapest form that a server without those features can read. */
  public static TRequest encode(Request request, Set<Feature> missing) {
    return request instanceof Request.Commit commit
            && !missing.contains(Feature.PACKED)
            && (commit.time() == 0 || !missing.contains(Feature.HISTORY))
            && PackedCommits.fits(commit)
        ? TRequest.packedCommit(ByteBuffer.wrap(PackedCommits.encode(commit)))
        : encode(request);
  }

  /** How many of the call's bytes are packed commits, whose lists Thrift does not see. */
  public static long packedBytes(TCall call) {
    long bytes = 0;
    for (int i = 0; i < call.getRequestsSize(); i++) {
      TRequest request = call.requests.get(i).request;
      if (request != null && (request.isSetPackedCommit() || request.isSetPackedCall())) {
        bytes += ((ByteBuffer) request.getFieldValue()).remaining();
      }
    }
    return bytes;
  }

  public static TRequest encode(Request request) {
    if (request instanceof Request.Commit commit) {
      TCommit encoded =
          new TCommit(
                  Fields.encode(commit.context()),
                  Fields.encode(commit.id()),
                  Footprints.encode(commit.footprint()))
              .setParticipants(unlessEmpty(commit.participants(), Requests::encode));
      if (commit.time() != 0) {
        encoded.setTime(commit.time());
      }
      return TRequest.commit(commit.rides() ? encoded.setRides(true) : encoded);
    } else if (request instanceof Request.Read read) {
      return TRequest.readKeys(
          new TRead(Fields.encode(read.context()), each(read.keys(), Fields::encode))
              .setForUpdate(read.forUpdate()));
    } else if (request instanceof Request.Ask ask) {
      return TRequest.ask(
          new TAsk(
              Fields.encode(ask.context()), Footprints.encode(ask.program()), ask.condition()));
    } else if (request instanceof Request.Prepare prepare) {
      return TRequest.prepare(
          new TPrepare(
                  Fields.encode(prepare.context()),
                  Fields.encode(prepare.id()),
                  Footprints.encode(prepare.footprint()))
              .setExtendsVote(prepare.extendsVote())
              .setRelaysTimes(prepare.relaysTimes()));
    } else if (request instanceof Request.Finish finish) {
      return TRequest.finish(Fields.encode(finish));
    } else if (request instanceof Request.Scan scan) {
      return TRequest.scan(
          new TScan(Fields.encode(scan.context()), Fields.encode(scan.span()), scan.limit())
              .setExpiries(scan.expiries()));
    } else if (request instanceof Request.Narrow narrow) {
      return TRequest.narrow(
          new TNarrow(
              Fields.encode(narrow.context()), narrow.range(), Fields.encode(narrow.lastKey())));
    } else if (request instanceof Request.Freeze freeze) {
      return TRequest.freeze(
          new TFreeze(Fields.encode(freeze.context()), Fields.encode(freeze.span())));
    } else if (request instanceof Request.Pin pin) {
      return TRequest.pin(Fields.encode(pin.context()));
    } else if (request instanceof Request.Renew renew) {
      return TRequest.renew(each(renew.transactions(), Fields::encode));
    } else if (request instanceof Request.Release release) {
      return TRequest.release(Fields.encode(release.transaction()));
    } else if (request instanceof Request.OpenSession) {
      return TRequest.openSession(new TEmpty());
    } else if (request instanceof Request.Acknowledge done) {
      return TRequest.acknowledge(
          new TAcknowledge(done.session()).setSequences(done.sequences()).setClose(done.close()));
    } else if (request instanceof Request.Inquire inquire) {
      return TRequest.inquire(new TInquire(Fields.encode(inquire.id()), inquire.participant()));
    } else if (request instanceof Request.Settle settle) {
      return TRequest.settle(Fields.encode(settle.id()));
    } else if (request instanceof Request.Status) {
      return TRequest.status(new TEmpty());
    } else if (request instanceof Request.Meet meet) {
      Introduction caller = meet.caller();
      return TRequest.meet(
          caller == null ? new TMeet() : new TMeet().setCaller(Fields.encode(caller)));
    }
    return encodeFeature(request);
  }

  /** The requests that the first release lacks. */
  private static TRequest encodeFeature(Request request) {
    if (request instanceof Request.Get get) {
      return TRequest.getKey(new TGet(Fields.encode(get.transaction()), Fields.encode(get.key())));
    } else if (request instanceof Request.ReadExpiry read) {
      return TRequest.readExpiry(
          new TReadExpiry(Fields.encode(read.context()), Fields.encode(read.key())));
    } else if (request instanceof Request.Await await) {
      return TRequest.waitFor(
          new TAwait(
                  Fields.encode(await.id()), Footprints.encode(await.program()), await.condition())
              .setAgain(await.again()));
    } else if (request instanceof Request.StopWaiting stop) {
      return TRequest.stopWaiting(Fields.encode(stop.id()));
    } else if (request instanceof Request.PrepareConvoy prepare) {
      return TRequest.prepareConvoy(ConvoyMessages.encode(prepare));
    } else if (request instanceof Request.OfHistory about) {
      return TRequest.history(HistoryMessages.encode(about.request()));
    } else if (request instanceof Request.HoldExpiries hold) {
      return TRequest.holdExpiries(Fields.encode(hold.context()));
    }
    throw new IllegalArgumentException("the IDL has no " + request.getClass());
  }

  private static TVoter encode(Request.Voter voter) {
    return new TVoter(voter.partition(), voter.vote()).setExports(voter.exports());
  }

  public static Request decode(@Nullable TRequest field) {
    TRequest request = present(field, "request");
    return switch (present(request.getSetField(), "request of a kind that this server knows")) {
      case READ_KEYS -> {
        TRead read = request.getReadKeys();
        yield new Request.Read(context(read.context), each(read.keys, Fields::key), read.forUpdate);
      }
      case ASK -> {
        TAsk ask = request.getAsk();
        yield new Request.Ask(context(ask.context), Footprints.program(ask.program), ask.condition);
      }
      case SCAN -> {
        TScan scan = request.getScan();
        yield new Request.Scan(
            context(scan.context), Fields.span(scan.span), scan.limit, scan.expiries);
      }
      case NARROW -> {
        TNarrow narrow = request.getNarrow();
        yield new Request.Narrow(
            context(narrow.context), narrow.rangeNumber, Fields.key(narrow.lastKey));
      }
      case FREEZE -> {
        TFreeze freeze = request.getFreeze();
        yield new Request.Freeze(context(freeze.context), Fields.span(freeze.span));
      }
      case PIN -> new Request.Pin(context(request.getPin()));
      case RENEW -> new Request.Renew(each(request.getRenew(), Fields::transaction));
      case RELEASE -> new Request.Release(Fields.transaction(request.getRelease()));
      case OPEN_SESSION -> new Request.OpenSession();
      case ACKNOWLEDGE -> {
        TAcknowledge done = request.getAcknowledge();
        yield new Request.Acknowledge(
            done.session, each(done.sequences, Function.identity()), done.close);
      }
      case PREPARE -> {
        TPrepare prepare = request.getPrepare();
        yield new Request.Prepare(
            context(prepare.context),
            commitId(prepare.id),
            footprint(prepare.footprint),
            prepare.extendsVote,
            prepare.relaysTimes);
      }
      case COMMIT -> {
        TCommit commit = request.getCommit();
        yield new Request.Commit(
            context(commit.context),
            commitId(commit.id),
            footprint(commit.footprint),
            each(commit.participants, Requests::voter),
            commit.rides,
            commit.time);
      }
      case PACKED_COMMIT -> PackedCommits.decode((ByteBuffer) request.getFieldValue());
      case PACKED_CALL -> throw new MalformedException("a call came without its procedure");
      case PREPARE_CONVOY -> ConvoyMessages.prepare(request.getPrepareConvoy());
      case HISTORY -> new Request.OfHistory(HistoryMessages.request(request.getHistory()));
      case FINISH -> Fields.finish(request.getFinish());
      case INQUIRE -> {
        TInquire inquire = request.getInquire();
        yield new Request.Inquire(commitId(inquire.id), inquire.participant);
      }
      case SETTLE -> new Request.Settle(commitId(request.getSettle()));
      case STATUS -> new Request.Status();
      case GET_KEY -> {
        TGet get = request.getGetKey();
        yield new Request.Get(Fields.transaction(get.id), Fields.key(get.key));
      }
      case READ_EXPIRY -> {
        TReadExpiry read = request.getReadExpiry();
        yield new Request.ReadExpiry(context(read.context), Fields.key(read.key));
      }
      case WAIT_FOR -> {
        TAwait await = request.getWaitFor();
        yield new Request.Await(
            Fields.transaction(await.id),
            Footprints.program(await.program),
            await.condition,
            await.again);
      }
      case STOP_WAITING -> new Request.StopWaiting(Fields.transaction(request.getStopWaiting()));
      case HOLD_EXPIRIES -> new Request.HoldExpiries(context(request.getHoldExpiries()));
      case MEET -> {
        TIntroduction caller = request.getMeet().caller;
        yield new Request.Meet(caller == null ? null : Fields.introduction(caller));
      }
    };
  }

  private static Request.Voter voter(TVoter voter) {
    return new Request.Voter(voter.partition, voter.vote, each(voter.exports, Function.identity()));
  }
}
