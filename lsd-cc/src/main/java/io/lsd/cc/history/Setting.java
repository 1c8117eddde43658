package io.lsd.cc.history;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.MalformedException;
import java.util.List;

/**
 * Whether and how a cluster keeps its history. Partition 0 decides it, and each partition stores
 * it.
 *
 * @param generation counts what operators have asked for
 * @param cluster random; made when history is first switched on, and kept for ever
 * @param history random; made each time that it is switched on
 * @param maxBytes for each partition
 * @param begin once it is on, the time after which it has every commit
 */
public record Setting(
    long generation,
    Stage stage,
    long cluster,
    long history,
    long keepMillis,
    long maxBytes,
    long begin) {
  public static final Setting NEVER = new Setting(0, Stage.OFF, 0, 0, 0, 0, 0);

  private static final List<Stage> STAGES = List.of(Stage.values());

  /** In the order in which one generation passes through them. Their numbers are stored. */
  public enum Stage {
    /** The clock runs and commits are filed, but some may still lack a time. */
    STARTING,
    ON,
    /**
     * Nothing is filed or read, and the clock still runs: a commit that follows an untimed one
     * could otherwise get a time below a bound that a reader holds, and be shown without it.
     */
    STOPPING,
    OFF
  }

  public Setting {
    if ((generation | keepMillis | maxBytes | begin) < 0 || begin > Place.LATEST_TIME) {
      throw new MalformedException("a setting of the history is out of range");
    }
  }

  public boolean follows(Setting other) {
    return generation == other.generation
        ? stage.compareTo(other.stage) > 0
        : generation > other.generation;
  }

  /** Whether commits are filed. */
  public boolean files() {
    return stage == Stage.STARTING || stage == Stage.ON;
  }

  public Setting on(long beginTime) {
    return new Setting(generation, Stage.ON, cluster, history, keepMillis, maxBytes, beginTime);
  }

  public Setting off() {
    return new Setting(generation, Stage.OFF, cluster, 0, 0, 0, 0);
  }

  byte[] encode() {
    ByteWriter out =
        new ByteWriter(49).putLong(generation).put(STAGES.indexOf(stage)).putLong(cluster);
    return out.putLong(history).putLong(keepMillis).putLong(maxBytes).putLong(begin).finish();
  }

  static Setting decode(ByteReader in) {
    long generation = in.getLong();
    int stage = in.get();
    if (stage >= STAGES.size()) {
      throw new MalformedException("the history is in an unknown stage");
    }
    return new Setting(
        generation,
        STAGES.get(stage),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong(),
        in.getLong());
  }
}
