package io.lsd.twopc.convoy;

import io.lsd.cc.Footprint;
import io.lsd.cc.step.PartitionState;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import io.lsd.twopc.home.Rider;
import io.lsd.twopc.message.Need;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The riders of one convoy, and what they need of each partition. */
final class Manifest {
  /** A key is contended if two riders need it, and one more for each so many in the convoy. */
  private static final int RIDERS_PER_SHARER = 16;

  /**
   * A rider with its slots.
   *
   * @param futures those of its program's futures, in their order
   * @param slots all that it needs, each once
   */
  record Seat(Rider rider, List<Slot> futures, List<Slot> slots) {}

  /** Those that have not had their turn. */
  final Deque<Seat> seats = new ArrayDeque<>();

  final Map<Integer, Voter> voters = new TreeMap<>();

  /** The home's own keys whose values the riders read. */
  final List<EncodedKey> homeReads = new ArrayList<>();

  private final PartitionState state;
  private final Map<EncodedKey, Slot> keys = new LinkedHashMap<>();
  private final Map<EncodedKey, List<Slot>> prefixes = new HashMap<>();
  private final int sharers;

  Manifest(PartitionState state, List<Rider> riders) {
    this.state = state;
    this.sharers = 2 + riders.size() / RIDERS_PER_SHARER;
    riders.forEach(rider -> seats.add(seat(rider)));
    List<Slot> reads = new ArrayList<>();
    for (Slot slot : keys.values()) {
      if (slot.voter == null) {
        if (isShared(slot)) {
          state.flags().raise(slot.key);
        }
        slot.flagged = state.flags().has(slot.key);
        if (slot.use().reads()) {
          reads.add(slot);
        }
      }
    }
    for (Slot slot : sharedFirst(reads)) {
      slot.place = homeReads.size();
      homeReads.add(slot.key);
    }
  }

  private Seat seat(Rider rider) {
    Footprint footprint = rider.footprint();
    List<EncodedKey> futures = footprint.program().futures();
    Seat seat = new Seat(rider, new ArrayList<>(futures.size()), new ArrayList<>());
    for (EncodedKey key : futures) {
      seat.futures.add(need(seat, slotOf(key), Need.Use.READ));
    }
    for (Footprint.Write write : footprint.writes()) {
      if (write.holes().isEmpty()) {
        need(seat, slotOf(write.key()), Need.Use.WRITE);
      } else {
        for (Slot slot : prefixes.computeIfAbsent(write.key(), this::newPrefixSlots)) {
          need(seat, slot, Need.Use.PREFIX);
        }
      }
    }
    return seat;
  }

  private static Slot need(Seat seat, Slot slot, Need.Use use) {
    slot.use = slot.use == null || slot.use == use ? use : Need.Use.READ_AND_WRITE;
    if (!seat.rider.equals(slot.lastRider)) {
      slot.lastRider = seat.rider;
      slot.riders++;
      seat.slots.add(slot);
    }
    return slot;
  }

  private Slot slotOf(EncodedKey key) {
    Slot slot = keys.get(key);
    if (slot == null) {
      slot = newSlot(key, state.cluster().partitionOf(key));
      keys.put(key, slot);
    }
    return slot;
  }

  /** A future key with no group may land anywhere. At the home it is checked once it is known. */
  private List<Slot> newPrefixSlots(EncodedKey prefix) {
    List<Slot> slots = new ArrayList<>(1);
    int only = Span.prefix(prefix).partition(state.cluster().partitions());
    for (int partition = 0; partition < state.cluster().partitions(); partition++) {
      if (partition != state.index() && (only < 0 || only == partition)) {
        slots.add(newSlot(prefix, partition));
      }
    }
    return slots;
  }

  private Slot newSlot(EncodedKey key, int partition) {
    Voter voter = partition == state.index() ? null : voters.computeIfAbsent(partition, Voter::new);
    Slot slot = new Slot(key, partition, voter);
    if (voter != null) {
      voter.slots.add(slot);
    }
    return slot;
  }

  private boolean isShared(Slot slot) {
    return slot.riders >= sharers;
  }

  /** If not all values fit, it is those of single riders that are left out. */
  private List<Slot> sharedFirst(List<Slot> slots) {
    slots.sort(Comparator.comparing(slot -> !isShared(slot)));
    return slots;
  }

  /** What to ask that participant for. */
  List<Need> needs(Voter voter) {
    List<Need> needs = new ArrayList<>(voter.slots.size());
    for (Slot slot : sharedFirst(voter.slots)) {
      slot.flagged = isShared(slot);
      needs.add(new Need(slot.key, slot.use(), slot.flagged));
    }
    return needs;
  }

  /** The slot of a key that some rider names, or null for one that only a future key comes to. */
  @Nullable Slot find(EncodedKey key) {
    return keys.get(key);
  }

  int partitionOf(EncodedKey key) {
    Slot slot = keys.get(key);
    return slot == null ? state.cluster().partitionOf(key) : slot.partition;
  }
}
