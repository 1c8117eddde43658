package io.lsd.server.partition;

import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.cc.Refusal;
import io.lsd.cc.step.Site;
import io.lsd.internal.data.Span;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import org.jspecify.annotations.Nullable;

/** Refuses requests that do not fit this cluster or this partition. Keys are checked when used. */
final class Admission {
  private Admission() {}

  static @Nullable Refusal refuse(Site site, Request request) {
    if (request instanceof Request.Commit commit) {
      return refuseCommit(site, commit);
    } else if (request instanceof Request.Prepare prepare) {
      Refusal unknown = refuseUnknown(site, prepare.id().home());
      return unknown != null ? unknown : refuseOtherRanges(site, prepare.footprint());
    } else if (request instanceof Request.Await await) {
      return site.refuseForeign(await.program().futures());
    } else if (request instanceof Request.Inquire inquire) {
      Refusal unknown = refuseUnknown(site, inquire.participant());
      return unknown != null ? unknown : refuseOtherHome(site, inquire.id());
    } else if (request instanceof Request.Settle settle) {
      return refuseOtherHome(site, settle.id());
    } else if (request instanceof Request.Scan scan) {
      return refuseOtherRange(site, scan.span());
    } else if (request instanceof Request.Freeze freeze) {
      return refuseOtherRange(site, freeze.span());
    }
    return null;
  }

  private static @Nullable Refusal refuseCommit(Site site, Request.Commit commit) {
    for (Request.Voter voter : commit.participants()) {
      Refusal unknown = refuseUnknown(site, voter.partition());
      if (unknown != null) {
        return unknown;
      }
    }
    for (Footprint.Write write : commit.footprint().writes()) {
      if (write.value() < 0) {
        return new Refusal(Refusal.Reason.INVALID, "only a prepare can leave a value for later");
      }
    }
    Refusal other = refuseOtherRanges(site, commit.footprint());
    return other != null ? other : refuseOtherHome(site, commit.id());
  }

  private static @Nullable Refusal refuseOtherRanges(Site site, Footprint footprint) {
    for (Footprint.Write write : footprint.writes()) {
      if (write.directive() instanceof Directive.DeleteRange range) {
        Refusal other = refuseOtherRange(site, range.span());
        if (other != null) {
          return other;
        }
      }
    }
    return null;
  }

  private static @Nullable Refusal refuseOtherHome(Site site, CommitId id) {
    Refusal unknown = refuseUnknown(site, id.home());
    return unknown != null || id.home() == site.index()
        ? unknown
        : site.misdirected("commit " + id, id.home());
  }

  private static @Nullable Refusal refuseOtherRange(Site site, Span span) {
    int owner = span.partition(site.cluster().partitions());
    return owner < 0 || owner == site.index() ? null : site.misdirected(span, owner);
  }

  private static @Nullable Refusal refuseUnknown(Site site, int partition) {
    int partitions = site.cluster().partitions();
    return partition >= 0 && partition < partitions
        ? null
        : new Refusal(
            Refusal.Reason.INVALID,
            "there is no partition " + partition + " in this cluster of " + partitions);
  }
}
