package io.lsd.server.contract;

import io.lsd.cc.engine.Engine;
import io.lsd.raft.member.Members;
import io.lsd.twopc.message.PartitionStatus;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Tag;

/** The contract of every store, on three members. A partition restarts by losing its leader. */
class ReplicatedContractTest {
  @BeforeAll
  static void useMembers() {
    Cluster.substitute =
        (directory, layout) ->
            new Replicated(
                Members.three(directory, Engine.named(layout.engine()), layout.partitions()));
  }

  @AfterAll
  static void useServers() {
    Cluster.substitute = null;
  }

  private record Replicated(Members members) implements Servers {
    @Override
    public String addresses() {
      return members.addresses();
    }

    @Override
    public void stop(int partition) {
      throw new UnsupportedOperationException(
          "a replicated partition does not stop with one server");
    }

    @Override
    public void restart(int partition) {
      members.restartLeader(partition);
    }

    @Override
    public PartitionStatus status(int partition) {
      return members.status(partition);
    }

    @Override
    public void close() {
      members.close();
    }
  }

  @Nested
  class Anomalies extends AnomalyTest {}

  @Nested
  class Conditions extends ConditionTest {}

  @Tag("long")
  @Nested
  class Contention extends ContentionTest {}

  @Nested
  class DeletedRanges extends DeleteRangeTest {}

  @Nested
  class Expiries extends ExpiryTest {}

  @Nested
  class Waiting extends WhenTest {}

  @Tag("long")
  @Nested
  class Feeds extends ChangeFeedTest {}

  @Tag("long")
  @Nested
  class Convoys extends ConvoyContractTest {}

  @Nested
  class Lifecycle extends LifecycleTest {}

  @Nested
  class OwnWritesScans extends OwnWritesScanTest {}

  @Nested
  class ProgramOrder extends ProgramOrderTest {}

  @Nested
  class RandomPrograms extends RandomProgramTest {}

  @Nested
  class Rounds extends RoundsTest {}

  @Nested
  class Scans extends ScanTest {}

  @Tag("long")
  @Nested
  class TransactionLimits extends TransactionLimitsTest {}

  @Nested
  class Verdicts extends VerdictTest {}
}
