package io.lsd.raft.admin;

import io.lsd.raft.replica.CheckpointFetch;
import io.lsd.twopc.message.MemberReport;
import java.util.Map;

/**
 * What a member tells a command that changes the cluster.
 *
 * @param held the Raft id of each replica that it has files of, by partition
 * @param fetches the checkpoints that it is fetching, by partition
 * @param obstacles why it cannot move a partition that it leads any further, by partition
 */
public record MemberStatus(
    String id,
    MemberReport report,
    Map<Integer, String> held,
    Map<Integer, CheckpointFetch.Progress> fetches,
    Map<Integer, String> obstacles) {}
