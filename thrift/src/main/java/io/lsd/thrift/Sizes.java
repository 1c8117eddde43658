package io.lsd.thrift;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Footprint;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.List;
import java.util.Locale;

/** Upper bounds on the encoded size of messages, by which they are shared out among frames. */
public final class Sizes {
  /** Messages share a frame up to this size. A larger one travels alone. */
  public static final int SHARED_FRAME_BYTES = 1 << 20;

  /** Covers the fields of fixed size in any message. */
  private static final int MESSAGE_BYTES = 192;

  /** Covers the same in any list element. */
  private static final int ELEMENT_BYTES = 48;

  private static final int LENGTH_BYTES = 4;

  private Sizes() {}

  /** Throws {@link LimitExceededException} if no call can carry the request. */
  public static long of(Request request) {
    long bytes = MESSAGE_BYTES;
    long elements = 1;
    if (request instanceof Request.Commit commit) {
      bytes += commit.footprint().weightBytes();
      elements += elements(commit.footprint()) + commit.participants().size();
      for (Request.Voter voter : commit.participants()) {
        bytes += ELEMENT_BYTES + (long) Integer.BYTES * voter.exports().size();
        elements += voter.exports().size();
      }
    } else if (request instanceof Request.Prepare prepare) {
      bytes += prepare.footprint().weightBytes();
      elements += elements(prepare.footprint());
    } else if (request instanceof Request.PrepareConvoy prepare) {
      bytes += MESSAGE_BYTES + prepare.weightBytes();
      elements += prepare.needs().size();
    } else if (request instanceof Request.Read read) {
      bytes += keys(read.keys());
    } else if (request instanceof Request.Ask ask) {
      bytes += ask.program().code().length + keys(ask.program().futures());
    } else if (request instanceof Request.Get get) {
      bytes += get.key().bytes().length;
    } else if (request instanceof Request.ReadExpiry read) {
      bytes += read.key().bytes().length;
    } else if (request instanceof Request.Await await) {
      bytes += await.program().code().length + keys(await.program().futures());
    } else if (request instanceof Request.Finish finish) {
      bytes += finish.decision().weightBytes();
      elements += finish.decision().values().size();
    } else if (request instanceof Request.Scan scan) {
      bytes += scan.span().from().length + scan.span().to().length;
    } else if (request instanceof Request.Freeze freeze) {
      bytes += freeze.span().from().length + freeze.span().to().length;
    } else if (request instanceof Request.OfHistory about) {
      bytes += HistoryMessages.size(about.request());
    } else if (request instanceof Request.Narrow narrow) {
      bytes += narrow.lastKey().bytes().length;
    } else if (request instanceof Request.Renew renew) {
      bytes += (long) ELEMENT_BYTES * renew.transactions().size();
      elements += renew.transactions().size();
    } else if (request instanceof Request.Acknowledge acknowledge) {
      bytes += (long) Long.BYTES * acknowledge.sequences().size();
      elements += acknowledge.sequences().size();
    } else if (request instanceof Request.Meet meet && meet.caller() != null) {
      bytes += ids(meet.caller()) * Long.BYTES;
      elements += ids(meet.caller());
    }
    check(bytes, lsdConstants.FRAME_BYTES - lsdConstants.FIRST_FRAME_BYTES, "bytes");
    check(elements, lsdConstants.CALL_ELEMENTS, "list elements");
    return bytes;
  }

  public static long of(Reply reply) {
    long bytes = MESSAGE_BYTES;
    if (reply instanceof Reply.Committed committed) {
      bytes += values(committed.futures()) + keys(committed.contended());
    } else if (reply instanceof Reply.Values values) {
      bytes += keys(values.contended());
      for (Versioned found : values.values()) {
        bytes += ELEMENT_BYTES + found.value().bytes().length;
      }
    } else if (reply instanceof Reply.Vote vote) {
      bytes += values(vote.futures()) + keys(vote.contended());
    } else if (reply instanceof Reply.Refused refused) {
      EncodedKey key = refused.refusal().key();
      bytes +=
          3L * refused.refusal().size() + values(refused.futures()) + keys(refused.contended());
      bytes += key == null ? 0 : key.bytes().length;
    } else if (reply instanceof Reply.Scanned scanned) {
      for (Page.Row row : scanned.page().entries()) {
        bytes += ELEMENT_BYTES + row.key().bytes().length + row.value().bytes().length;
      }
    } else if (reply instanceof Reply.Decided decided) {
      bytes += decided.decision().weightBytes();
    } else if (reply instanceof Reply.ConvoyVote vote) {
      bytes += vote.weightBytes();
    } else if (reply instanceof HistoryReply history) {
      bytes += HistoryMessages.size(history);
    } else if (reply instanceof PartitionStatus status) {
      bytes += status(status);
    } else if (reply instanceof Introduction introduction) {
      bytes += ids(introduction) * Long.BYTES;
    }
    return bytes;
  }

  private static long ids(Introduction introduction) {
    return (long) introduction.directories().ids().size()
        + introduction.directories().replaced().size();
  }

  private static long status(PartitionStatus status) {
    long bytes = (long) MESSAGE_BYTES * status.inDoubt().size();
    for (String name : status.figures().keySet()) {
      bytes += ELEMENT_BYTES + text(name);
    }
    for (WoundWait.Wait wait : status.waits()) {
      bytes += MESSAGE_BYTES + text(wait.mode()) + text(wait.subject());
    }
    for (PartitionStatus.FailedExpiry failed : status.failedExpiries()) {
      bytes += ELEMENT_BYTES + failed.key().bytes().length + text(failed.reason());
    }
    for (PartitionStatus.Conflicts conflicts : status.conflicts()) {
      bytes += ELEMENT_BYTES + conflicts.key().bytes().length;
    }
    return bytes;
  }

  private static long elements(Footprint footprint) {
    long elements = footprint.program().futures().size();
    elements += footprint.reads().size() + footprint.conditions().size();
    elements += footprint.requirements().size();
    for (Footprint.Write write : footprint.writes()) {
      elements += 1 + write.holes().size();
    }
    return elements;
  }

  private static long keys(List<EncodedKey> keys) {
    long bytes = 0;
    for (EncodedKey key : keys) {
      bytes += LENGTH_BYTES + key.bytes().length;
    }
    return bytes;
  }

  private static long values(List<EncodedValue> values) {
    long bytes = 0;
    for (EncodedValue value : values) {
      bytes += LENGTH_BYTES + value.bytes().length;
    }
    return bytes;
  }

  private static long text(String text) {
    return 3L * text.length();
  }

  private static void check(long amount, int most, String unit) {
    if (amount > most) {
      throw new LimitExceededException(
          String.format(
              Locale.ROOT,
              "a request to one partition exceeds the limit of %,d %s with %,d",
              most,
              unit,
              amount));
    }
  }
}
