package io.lsd.thrift;

import static io.lsd.thrift.Fields.each;
import static io.lsd.thrift.Fields.key;
import static io.lsd.thrift.Fields.present;
import static io.lsd.thrift.Fields.transaction;
import static io.lsd.thrift.Fields.unlessEmpty;
import static io.lsd.thrift.Fields.value;

import io.lsd.cc.Refusal;
import io.lsd.cc.lock.WoundWait;
import io.lsd.cc.store.Page;
import io.lsd.cc.store.Versioned;
import io.lsd.internal.data.EncodedKey;
import io.lsd.thrift.generated.TAnswer;
import io.lsd.thrift.generated.TCommitted;
import io.lsd.thrift.generated.TConflicts;
import io.lsd.thrift.generated.TEmpty;
import io.lsd.thrift.generated.TFailedExpiry;
import io.lsd.thrift.generated.TInDoubt;
import io.lsd.thrift.generated.TReason;
import io.lsd.thrift.generated.TRefused;
import io.lsd.thrift.generated.TReply;
import io.lsd.thrift.generated.TRow;
import io.lsd.thrift.generated.TScanned;
import io.lsd.thrift.generated.TStatus;
import io.lsd.thrift.generated.TValues;
import io.lsd.thrift.generated.TVersioned;
import io.lsd.thrift.generated.TVote;
import io.lsd.thrift.generated.TWait;
import io.lsd.twopc.message.HistoryReply;
import io.lsd.twopc.message.Introduction;
import io.lsd.twopc.message.PartitionStatus;
import io.lsd.twopc.message.Reply;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Maps replies. */
public final class Replies {
  private Replies() {}

  public static TReply encode(Reply reply) {
    TReply encoded = encodeUntimed(reply);
    long clock = reply.clock();
    if (clock != 0) {
      switch (encoded.getSetField()) {
        case COMMITTED -> encoded.getCommitted().setClock(clock);
        case VALUES -> encoded.getValues().setClock(clock);
        case ANSWER -> encoded.getAnswer().setClock(clock);
        case REFUSED -> encoded.getRefused().setClock(clock);
        case VOTE -> encoded.getVote().setClock(clock);
        case CONVOY_VOTE -> encoded.getConvoyVote().setClock(clock);
        case SCANNED -> encoded.getScanned().setClock(clock);
        default -> {}
      }
    }
    return encoded;
  }

  private static TReply encodeUntimed(Reply reply) {
    if (reply instanceof Reply.Committed committed) {
      return TReply.committed(
          new TCommitted()
              .setFutures(unlessEmpty(committed.futures(), Fields::encode))
              .setContended(unlessEmpty(committed.contended(), Fields::encode)));
    } else if (reply instanceof Reply.Values values) {
      List<TVersioned> found =
          each(values.values(), one -> new TVersioned(Fields.encode(one.value()), one.version()));
      return TReply.values(
          new TValues(values.ticket(), found)
              .setContended(unlessEmpty(values.contended(), Fields::encode)));
    } else if (reply instanceof Reply.Answer answer) {
      TAnswer encoded = new TAnswer(answer.ticket());
      Boolean holds = answer.holds();
      return TReply.answer(holds == null ? encoded : encoded.setHolds(holds));
    } else if (reply instanceof Reply.Done) {
      return TReply.done(new TEmpty());
    } else if (reply instanceof Reply.Refused refused) {
      return TReply.refused(
          encode(refused.refusal())
              .setFutures(unlessEmpty(refused.futures(), Fields::encode))
              .setContended(unlessEmpty(refused.contended(), Fields::encode)));
    } else if (reply instanceof Reply.Vote vote) {
      return TReply.vote(
          new TVote(vote.vote(), vote.failed(), Fields.encode(vote.usage()))
              .setFutures(unlessEmpty(vote.futures(), Fields::encode))
              .setContended(unlessEmpty(vote.contended(), Fields::encode)));
    } else if (reply instanceof Reply.ConvoyVote vote) {
      return TReply.convoyVote(ConvoyMessages.encode(vote));
    } else if (reply instanceof Reply.Scanned scanned) {
      List<TRow> rows = each(scanned.page().entries(), Fields::encode);
      return TReply.scanned(
          new TScanned(scanned.ticket(), scanned.range(), rows, scanned.page().more()));
    } else if (reply instanceof Reply.Frozen frozen) {
      return TReply.frozen(frozen.ticket());
    } else if (reply instanceof Reply.Opened opened) {
      return TReply.opened(opened.session());
    } else if (reply instanceof Reply.Decided decided) {
      return TReply.decided(Fields.encode(decided.decision()));
    } else if (reply instanceof HistoryReply history) {
      return TReply.history(HistoryMessages.encode(history));
    } else if (reply instanceof Introduction introduction) {
      return TReply.introduction(Fields.encode(introduction));
    }
    return TReply.status(encodeStatus((PartitionStatus) reply));
  }

  private static TRefused encode(Refusal refusal) {
    TRefused encoded = new TRefused(TReason.valueOf(refusal.reason().name()), refusal.message());
    if (refusal.detail() != null) {
      encoded.setDetail(Fields.encode(refusal.detail()));
    }
    EncodedKey key = refusal.key();
    return key == null ? encoded : encoded.setKey(key.bytes());
  }

  private static TStatus encodeStatus(PartitionStatus status) {
    return new TStatus(status.figures())
        .setInDoubt(
            each(status.inDoubt(), one -> new TInDoubt(Fields.encode(one.id()), one.ageMillis())))
        .setWaits(each(status.waits(), Replies::encodeWait))
        .setConflicts(
            each(status.conflicts(), one -> new TConflicts(Fields.encode(one.key()), one.count())))
        .setFailedExpiries(
            unlessEmpty(
                status.failedExpiries(),
                one -> new TFailedExpiry(Fields.encode(one.key()), one.reason())));
  }

  private static TWait encodeWait(WoundWait.Wait wait) {
    return new TWait(
        Fields.encode(wait.waiter()), wait.mode(), wait.subject(), Fields.encode(wait.blocker()));
  }

  public static Reply decode(@Nullable TReply field) {
    TReply reply = present(field, "reply");
    return switch (present(reply.getSetField(), "reply of a kind that this client knows")) {
      case DONE -> Reply.DONE;
      case REFUSED -> refused(reply.getRefused());
      case VALUES -> {
        TValues values = reply.getValues();
        yield new Reply.Values(
            values.ticket,
            each(values.values, one -> new Versioned(value(one.value), one.version)),
            each(values.contended, Fields::key),
            values.clock);
      }
      case ANSWER -> {
        TAnswer answer = reply.getAnswer();
        yield new Reply.Answer(
            answer.ticket, answer.isSetHolds() ? answer.holds : null, answer.clock);
      }
      case SCANNED -> {
        TScanned scanned = reply.getScanned();
        List<Page.Row> rows = each(scanned.rows, Fields::row);
        yield new Reply.Scanned(
            scanned.ticket, scanned.rangeNumber, new Page(rows, scanned.more), scanned.clock);
      }
      case FROZEN -> new Reply.Frozen(reply.getFrozen());
      case OPENED -> new Reply.Opened(reply.getOpened());
      case VOTE -> {
        TVote vote = reply.getVote();
        yield new Reply.Vote(
            vote.vote,
            each(vote.futures, Fields::value),
            vote.failed,
            Fields.usage(vote.usage),
            each(vote.contended, Fields::key),
            vote.clock);
      }
      case COMMITTED -> {
        TCommitted committed = reply.getCommitted();
        yield new Reply.Committed(
            each(committed.futures, Fields::value),
            each(committed.contended, Fields::key),
            committed.clock);
      }
      case CONVOY_VOTE -> ConvoyMessages.vote(reply.getConvoyVote());
      case DECIDED -> new Reply.Decided(Fields.decision(reply.getDecided()));
      case HISTORY -> HistoryMessages.reply(reply.getHistory());
      case STATUS -> status(reply.getStatus());
      case INTRODUCTION -> Fields.introduction(reply.getIntroduction());
    };
  }

  private static Reply refused(TRefused refused) {
    Refusal refusal =
        new Refusal(
            Refusal.Reason.valueOf(present(refused.reason, "known reason").name()),
            present(refused.message, "text"),
            refused.key == null ? null : key(refused.key),
            null,
            refused.detail == null ? null : value(refused.detail));
    return new Reply.Refused(
        refusal,
        each(refused.futures, Fields::value),
        each(refused.contended, Fields::key),
        refused.clock);
  }

  private static Reply status(TStatus status) {
    return new PartitionStatus(
        new TreeMap<>(present(status.figures, "figures")),
        each(
            status.inDoubt,
            one -> new PartitionStatus.InDoubt(Fields.commitId(one.id), one.ageMillis)),
        each(
            status.waits,
            one ->
                new WoundWait.Wait(
                    transaction(one.waiter), one.mode, one.subject, transaction(one.blocker))),
        each(status.conflicts, one -> new PartitionStatus.Conflicts(key(one.key), one.count)),
        each(
            status.failedExpiries,
            one -> new PartitionStatus.FailedExpiry(key(one.key), present(one.reason, "reason"))));
  }
}
