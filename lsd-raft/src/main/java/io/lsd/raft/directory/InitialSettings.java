package io.lsd.raft.directory;

import java.util.List;

/**
 * What all the first members of a cluster must be started with.
 *
 * @param members their addresses, sorted; the first forms the cluster
 */
public record InitialSettings(List<String> members, int partitions, int replicas) {
  public InitialSettings {
    members = members.stream().sorted().toList();
  }

  @Override
  public String toString() {
    return "--members %s --partitions %d --replicas %d"
        .formatted(String.join(",", members), partitions, replicas);
  }
}
