package io.lsd.tools.status;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lsd.cc.ClusterMap;
import io.lsd.cc.lock.WoundWait;
import io.lsd.twopc.message.MemberReport;
import io.lsd.twopc.message.PartitionStatus;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status for scripts. */
final class StatusJson {
  private StatusJson() {}

  static String render(
      ClusterMap cluster,
      List<Reading> readings,
      @Nullable Replication replication,
      boolean healthy,
      Stream<String> warnings) {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    root.put("healthy", healthy).put("engine", cluster.engine().name());
    if (replication != null) {
      describeMembers(replication, root.putArray("members"));
    }
    ArrayNode partitions = root.putArray("partitions");
    for (Reading reading : readings) {
      ObjectNode partition =
          partitions
              .addObject()
              .put("partition", reading.partition())
              .put("address", cluster.addresses().get(reading.partition()))
              .put("up", reading instanceof Reading.Up);
      if (replication != null) {
        describeReplicas(replication, reading.partition(), partition);
      }
      if (reading instanceof Reading.Up up) {
        describe(up, partition);
      } else if (reading instanceof Reading.Down down) {
        partition.put("error", down.reason());
      }
    }
    warnings.forEach(warning -> root.withArray("warnings").add(warning));
    return root.toString();
  }

  private static void describeMembers(Replication replication, ArrayNode out) {
    for (String address : replication.survey().members()) {
      ObjectNode member =
          out.addObject().put("address", address).put("up", replication.isUp(address));
      replication.release(address).ifPresent(release -> member.put("version", release));
      replication.zone(address).ifPresent(zone -> member.put("zone", zone));
      replication.error(address).ifPresent(error -> member.put("error", error));
    }
  }

  private static void describeReplicas(Replication replication, int partition, ObjectNode out) {
    MemberReport.Group group = replication.group(partition);
    replication
        .leader(partition)
        .ifPresentOrElse(
            leader -> out.put("address", leader).put("leader", leader),
            () -> out.putNull("leader"));
    replication.vitalZones(partition).forEach(zone -> out.withArray("vital_zones").add(zone));
    ArrayNode replicas = out.put("term", group.term()).putArray("replicas");
    for (MemberReport.Replica replica : group.replicas()) {
      replicas
          .addObject()
          .put("address", replica.address())
          .put("up", replication.isUp(replica))
          .put("lag", replica.lag())
          .put("state", replication.state(replica));
    }
  }

  private static void describe(Reading.Up up, ObjectNode out) {
    PartitionStatus status = up.now();
    up.trouble().ifPresent(why -> out.put("error", why));
    out.put("commits_per_second", rounded(up.commitsPerSecond()))
        .put("aborts_per_second", rounded(up.abortsPerSecond()))
        .put("expired_per_second", rounded(up.expiredPerSecond()))
        .put("sync_ms", rounded(up.syncMillis()));
    ObjectNode figures = out.putObject("figures");
    new TreeMap<>(status.figures()).forEach(figures::put);
    ArrayNode inDoubt = out.putArray("in_doubt");
    for (PartitionStatus.InDoubt prepared : status.inDoubt()) {
      inDoubt
          .addObject()
          .put("id", prepared.id().toString())
          .put("home", prepared.id().home())
          .put("age_ms", prepared.ageMillis());
    }
    ArrayNode waits = out.putArray("waits");
    for (WoundWait.Wait wait : status.waits()) {
      waits
          .addObject()
          .put("waiter", wait.waiter().toString())
          .put("mode", wait.mode())
          .put("subject", wait.subject())
          .put("blocker", wait.blocker().toString());
    }
    ArrayNode conflicts = out.putArray("conflicts");
    for (PartitionStatus.Conflicts key : status.conflicts()) {
      conflicts.addObject().put("key", key.key().toString()).put("count", key.count());
    }
    ArrayNode failedExpiries = out.putArray("failed_expiries");
    for (PartitionStatus.FailedExpiry failed : status.failedExpiries()) {
      failedExpiries.addObject().put("key", failed.key().toString()).put("reason", failed.reason());
    }
  }

  private static double rounded(double number) {
    return Math.round(number * 1000) / 1000.0;
  }
}
