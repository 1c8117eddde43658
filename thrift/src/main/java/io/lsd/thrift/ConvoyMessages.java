package io.lsd.thrift;

import static io.lsd.thrift.Fields.each;
import static io.lsd.thrift.Fields.present;
import static java.util.Objects.requireNonNullElse;

import io.lsd.thrift.generated.TConvoyVote;
import io.lsd.thrift.generated.TGrant;
import io.lsd.thrift.generated.TGrantStatus;
import io.lsd.thrift.generated.TNeed;
import io.lsd.thrift.generated.TPrepareConvoy;
import io.lsd.thrift.generated.TUse;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;

/** Maps a convoy's prepare and vote. */
final class ConvoyMessages {
  private ConvoyMessages() {}

  static TPrepareConvoy encode(Request.PrepareConvoy prepare) {
    TPrepareConvoy encoded =
        new TPrepareConvoy(
            Fields.encode(prepare.id()),
            Fields.encode(prepare.age()),
            each(
                prepare.needs(),
                need ->
                    new TNeed(
                        Fields.encode(need.key()), TUse.valueOf(need.use().name()), need.shared())),
            prepare.patienceMillis());
    return prepare.previous() == null
        ? encoded
        : encoded.setPrevious(Fields.encode(prepare.previous()));
  }

  static Request.PrepareConvoy prepare(TPrepareConvoy prepare) {
    return new Request.PrepareConvoy(
        Fields.commitId(prepare.id),
        Fields.transaction(prepare.age),
        each(
            prepare.needs,
            need ->
                new Need(
                    Fields.key(need.key),
                    Need.Use.valueOf(present(need.kind, "known use").name()),
                    need.shared)),
        prepare.patienceMillis,
        prepare.previous == null ? null : Fields.finish(prepare.previous));
  }

  static TConvoyVote encode(Reply.ConvoyVote vote) {
    return new TConvoyVote(
        vote.vote(),
        each(
            vote.grants(),
            grant ->
                new TGrant(
                        TGrantStatus.valueOf(grant.status().name()),
                        Fields.encode(grant.value()),
                        grant.flagged())
                    .setError(grant.error().isEmpty() ? null : grant.error())));
  }

  static Reply.ConvoyVote vote(TConvoyVote vote) {
    return new Reply.ConvoyVote(
        vote.vote,
        each(
            vote.grants,
            grant ->
                new Need.Grant(
                    Need.Status.valueOf(present(grant.status, "known status").name()),
                    Fields.value(grant.value),
                    grant.flagged,
                    requireNonNullElse(grant.error, ""))),
        vote.clock);
  }
}
