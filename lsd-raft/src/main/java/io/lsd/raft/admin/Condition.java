package io.lsd.raft.admin;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a member is, as it tells the others with each greeting.
 *
 * @param wallMillis its time of day
 * @param shortage why its disk can take no more, or null
 * @param outOfRoom whether its disk has used up most of its reserve too
 * @param unfit why it should be handed no partition, or null
 * @param unreached the members whose Raft ports it cannot call
 * @param damaged the partitions whose stores it has found damaged
 * @param zone its --zone, or null
 */
public record Condition(
    long wallMillis,
    @Nullable String shortage,
    boolean outOfRoom,
    @Nullable String unfit,
    List<String> unreached,
    List<Integer> damaged,
    @Nullable String zone) {}
