package io.lsd.server.partition;

import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Need;
import io.lsd.twopc.message.Request;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Refuses requests that do not fit this cluster or this partition. Keys are checked when used. */
final class RequestCheck {
  private RequestCheck() {}

  static @Nullable Refusal refuse(PartitionState state, Request request) {
    if (request instanceof Request.Commit commit) {
      return refuseCommit(state, commit);
    } else if (request instanceof Request.Prepare prepare) {
      Refusal unknown = refuseUnknown(state, prepare.id().home());
      return unknown != null ? unknown : refuseOtherRanges(state, prepare.footprint());
    } else if (request instanceof Request.PrepareConvoy prepare) {
      return refuseConvoy(state, prepare);
    } else if (request instanceof Request.Await await) {
      return state.refuseForeign(await.program().futures());
    } else if (request instanceof Request.Inquire inquire) {
      Refusal unknown = refuseUnknown(state, inquire.participant());
      return unknown != null ? unknown : refuseOtherHome(state, inquire.id());
    } else if (request instanceof Request.Settle settle) {
      return refuseOtherHome(state, settle.id());
    } else if (request instanceof Request.Scan scan) {
      return refuseOtherRange(state, scan.span());
    } else if (request instanceof Request.Freeze freeze) {
      return refuseOtherRange(state, freeze.span());
    }
    return null;
  }

  private static @Nullable Refusal refuseConvoy(
      PartitionState state, Request.PrepareConvoy prepare) {
    List<EncodedKey> placed = new ArrayList<>(prepare.needs().size());
    for (Need need : prepare.needs()) {
      if (need.use() != Need.Use.PREFIX || need.key().isGrouped()) {
        placed.add(need.key());
      }
    }
    Refusal unknown = refuseUnknown(state, prepare.id().home());
    return unknown != null ? unknown : state.refuseForeign(placed);
  }

  private static @Nullable Refusal refuseCommit(PartitionState state, Request.Commit commit) {
    if (commit.rides() && (commit.context().ticket() != 0 || !commit.participants().isEmpty())) {
      return new Refusal(Refusal.Reason.INVALID, "a rider must hold nothing on any partition");
    }
    for (Request.Voter voter : commit.participants()) {
      Refusal unknown = refuseUnknown(state, voter.partition());
      if (unknown != null) {
        return unknown;
      }
    }
    for (Footprint.Write write : commit.footprint().writes()) {
      if (write.value() < 0) {
        return new Refusal(Refusal.Reason.INVALID, "only a prepare can leave a value for later");
      }
    }
    Refusal other = refuseOtherRanges(state, commit.footprint());
    return other != null ? other : refuseOtherHome(state, commit.id());
  }

  private static @Nullable Refusal refuseOtherRanges(PartitionState state, Footprint footprint) {
    for (Footprint.Write write : footprint.writes()) {
      if (write.directive() instanceof Directive.DeleteRange range) {
        Refusal other = refuseOtherRange(state, range.span());
        if (other != null) {
          return other;
        }
      }
    }
    return null;
  }

  private static @Nullable Refusal refuseOtherHome(PartitionState state, CommitId id) {
    Refusal unknown = refuseUnknown(state, id.home());
    return unknown != null || id.home() == state.index()
        ? unknown
        : state.misdirected("commit " + id, id.home());
  }

  private static @Nullable Refusal refuseOtherRange(PartitionState state, Span span) {
    int owner = span.partition(state.cluster().partitions());
    return owner < 0 || owner == state.index() ? null : state.misdirected(span, owner);
  }

  private static @Nullable Refusal refuseUnknown(PartitionState state, int partition) {
    int partitions = state.cluster().partitions();
    return partition >= 0 && partition < partitions
        ? null
        : new Refusal(
            Refusal.Reason.INVALID,
            "there is no partition " + partition + " in this cluster of " + partitions);
  }
}
