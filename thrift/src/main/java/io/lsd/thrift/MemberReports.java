package io.lsd.thrift;

import io.lsd.thrift.generated.TGroup;
import io.lsd.thrift.generated.TMember;
import io.lsd.thrift.generated.TReplica;
import io.lsd.thrift.generated.TReplicaState;
import io.lsd.twopc.message.MemberReport;
import java.util.List;

/** Maps what a member says of itself to and from the wire. */
public final class MemberReports {
  private MemberReports() {}

  public static TMember encode(MemberReport report) {
    List<TGroup> groups =
        report.groups().stream()
            .map(
                group ->
                    new TGroup(
                        group.leads(),
                        group.term(),
                        group.replicas().stream().map(MemberReports::encode).toList()))
            .toList();
    return new TMember(
            report.cluster(),
            report.address(),
            report.release(),
            report.rosterVersion(),
            report.members(),
            groups)
        .setTrouble(report.trouble())
        .setZone(report.zone())
        .setWarnings(report.warnings().isEmpty() ? null : report.warnings());
  }

  private static TReplica encode(MemberReport.Replica replica) {
    return new TReplica(
        replica.address(),
        replica.up(),
        replica.lag(),
        TReplicaState.valueOf(replica.state().name()));
  }

  public static MemberReport decode(TMember member) {
    List<MemberReport.Group> groups =
        member.groups.stream()
            .map(
                group ->
                    new MemberReport.Group(
                        group.leads,
                        group.term,
                        group.replicas.stream().map(MemberReports::decode).toList()))
            .toList();
    return new MemberReport(
        member.cluster,
        member.address,
        member.release,
        member.rosterVersion,
        member.members,
        groups,
        member.trouble,
        member.warnings == null ? List.of() : member.warnings,
        member.zone);
  }

  /** A state that a later release has added is not known to be a good one. */
  private static MemberReport.Replica decode(TReplica replica) {
    MemberReport.State state =
        replica.state == null
            ? MemberReport.State.BEHIND
            : MemberReport.State.valueOf(replica.state.name());
    return new MemberReport.Replica(replica.address, replica.up, replica.lag, state);
  }
}
