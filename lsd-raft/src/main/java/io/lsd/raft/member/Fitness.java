package io.lsd.raft.member;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.admin.Condition;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Clock;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.replica.Standing;
import io.lsd.raft.roster.Roster;
import io.lsd.server.rocks.DamagedDataException;
import io.lsd.server.rocks.DiskSpace;
import io.lsd.server.rocks.ReplicaStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Whether this member and the others are fit to lead and to take writes. One thread refreshes it,
 * and any may ask.
 */
final class Fitness implements Standing {
  private static final Logger LOG = LoggerFactory.getLogger(Fitness.class);

  /** How long a replica that should not lead leaves an election to the others. */
  private static final long HOLD_BACK_MILLIS = 4000;

  /** Ratis asks for votes about once a second, so after this pause another election has begun. */
  private static final long ELECTION_GAP_MILLIS = 2500;

  private static final long SLOW_SYNC_MILLIS = 5000;

  /** A disk with less than this part of its reserve is out of room. */
  private static final int LAST_PART = 4;

  private record Election(long firstMillis, long lastMillis) {}

  private final String address;
  private final @Nullable String zone;
  private final MemberDirectory directory;
  private final Contacts contacts;
  private final Repairs repairs;
  private final Clocks clocks;
  private final DiskSpace space;
  private final Map<Integer, Election> elections = new ConcurrentHashMap<>();

  private final AtomicLong proposedBytes = new AtomicLong();

  /** What was proposed before the last refresh, and counts as written at the next. */
  private long arrivingBytes;

  /** Why the other voters cannot make a majority with room, by partition. */
  private volatile Map<Integer, String> shortages = Map.of();

  private volatile List<String> outOfRoom = List.of();
  private volatile @Nullable String unfit;
  private volatile List<String> warnings = List.of();

  Fitness(
      MemberSettings settings,
      MemberDirectory directory,
      Contacts contacts,
      Repairs repairs,
      LongSupplier wallMillis) {
    address = settings.address();
    zone = settings.zone();
    this.directory = directory;
    this.contacts = contacts;
    this.repairs = repairs;
    clocks = new Clocks(wallMillis);
    space = new DiskSpace(directory.root());
  }

  /**
   * Takes in what the disk and the other members show now. Returns whether the others should hear
   * of it at once.
   */
  boolean refresh(Collection<Replica> replicas, long syncMillis) {
    space.arrived(arrivingBytes);
    arrivingBytes = proposedBytes.getAndSet(0);
    space.measure();
    clocks.update(contacts.clockBases());
    Map<Integer, String> next = new HashMap<>();
    replicas.forEach(
        replica ->
            shortageOf(replica.voters().addresses().values())
                .ifPresent(why -> next.put(replica.partition(), why)));
    shortages = next;
    outOfRoom = contacts.outOfRoom();
    String own = ownFault();
    Roster roster = directory.state().roster();
    if (own == null && syncMillis > SLOW_SYNC_MILLIS) {
      own = "its disk is slow";
    } else if (own == null
        && roster != null
        && 2 * contacts.unreached().size() >= roster.addresses().size()) {
      own = "it cannot reach a majority of the members";
    }
    boolean news = !Objects.equals(unfit, own);
    unfit = own;
    warn();
    return news;
  }

  private Optional<String> shortageOf(Collection<String> voters) {
    int lacking = voters.size() / 2;
    String shortage = null;
    for (String voter : voters) {
      String theirs = contacts.condition(voter).map(Condition::shortage).orElse(null);
      if (theirs != null) {
        shortage = "on " + voter + ", " + theirs;
      } else if (contacts.isUp(voter)) {
        lacking--;
      }
    }
    return lacking > 0 ? Optional.ofNullable(shortage) : Optional.empty();
  }

  private void warn() {
    List<String> next = new ArrayList<>();
    Optional.ofNullable(clocks.warning()).ifPresent(next::add);
    contacts
        .oneWay()
        .forEach(
            (member, why) ->
                next.add("it cannot call " + member + " (" + why + "), which calls it"));
    // The figures in a warning change all the time, and that is no news.
    List<String> told = warnings.stream().map(Fitness::withoutFigures).toList();
    next.stream()
        .filter(warning -> !told.contains(withoutFigures(warning)))
        .forEach(warning -> LOG.warn("This member is not fit to lead: {}", warning));
    warnings = next;
  }

  private static String withoutFigures(String warning) {
    return warning.replaceAll("\\d+ s ", "");
  }

  /** Why it should give up all that it leads, or null. */
  @Nullable String ownFault() {
    return clocks.isOutvoted()
        ? "its clock is wrong"
        : space.isLow() ? "its disk is nearly full" : null;
  }

  /** What the operator should mend, one sentence each. */
  List<String> warnings() {
    return Stream.of(warnings.stream(), Stream.ofNullable(lowDisk()), repairs.warnings().stream())
        .flatMap(some -> some)
        .toList();
  }

  private @Nullable String lowDisk() {
    return space.isLow() ? space.shortage() : null;
  }

  @Nullable String zone() {
    return zone;
  }

  Condition condition() {
    return new Condition(
        clocks.ownMillis(),
        lowDisk(),
        !leaves(0, LAST_PART),
        unfit,
        contacts.unreached(),
        repairs.partitions(),
        zone);
  }

  /** Whether the other member is sound and on time, and reaches enough voters to lead them. */
  boolean mayLead(String member, int partition, Collection<String> voters) {
    return contacts.isSteady(member)
        && clocks.isOnTime(member)
        && contacts
            .condition(member)
            .map(
                its ->
                    !its.damaged().contains(partition)
                        && 2 * voters.stream().filter(its.unreached()::contains).count()
                            < voters.size())
            .orElse(true);
  }

  /** Those of the whole member. */
  Map<String, Long> figures() {
    return Map.of(
        "member_warnings", (long) warnings().size(),
        "member_clock_offset_millis", clocks.offsetMillis(),
        "member_format", (long) (hasCurrentFormat() ? MemberState.FORMAT : 1));
  }

  @Override
  public Map<String, Long> diskFigures() {
    return space.figures();
  }

  @Override
  public boolean hasCurrentFormat() {
    Roster roster = directory.state().roster();
    return roster != null && roster.format() == MemberState.FORMAT;
  }

  /**
   * Writes go on while the leader and a majority have room, or one small disk would stop the
   * cluster. A leader without room passes the partition on.
   */
  @Override
  public @Nullable String shortage(int partition) {
    String own = space.shortage();
    return own != null ? "on " + address + ", " + own : shortages.get(partition);
  }

  @Override
  public void proposed(long bytes) {
    space.expect(bytes);
    proposedBytes.addAndGet(bytes);
  }

  @Override
  public void watchRoom(ReplicaStore store) {
    store.watch(space);
  }

  @Override
  public boolean isShortOfRoom() {
    return space.isLow();
  }

  @Override
  public boolean isOutOfRoom(String member) {
    return outOfRoom.contains(member);
  }

  /** Half the reserve will do: a replica that cannot catch up cannot take the deletes either. */
  @Override
  public boolean hasRoomFor(long bytes) {
    return leaves(bytes, 2);
  }

  /** Whether more than that part of the reserve would be free after these bytes. */
  private boolean leaves(long bytes, int part) {
    Map<String, Long> disk = space.figures();
    return requireNonNull(disk.get(DiskSpace.FREE_BYTES)) - bytes
        > requireNonNull(disk.get(DiskSpace.RESERVE_BYTES)) / part;
  }

  @Override
  public long wallMillis() {
    return clocks.trustedMillis();
  }

  @Override
  public boolean isDamaged(int partition) {
    return repairs.partitions().contains(partition);
  }

  @Override
  public void foundDamage(int partition, DamagedDataException damage) {
    repairs.found(partition, damage, false);
  }

  /** It stands in the end, since it may be the only one whose log is late enough. */
  @Override
  public void beforeStanding(int partition, long term, boolean preVote) throws IOException {
    directory.admitTerm(term);
    if (preVote && (clocks.isOutvoted() || isDamaged(partition))) {
      long now = Clock.nowMillis();
      Election election =
          elections.merge(
              partition,
              new Election(now, now),
              (before, fresh) ->
                  now - before.lastMillis() > ELECTION_GAP_MILLIS
                      ? fresh
                      : new Election(before.firstMillis(), now));
      if (now - election.firstMillis() < HOLD_BACK_MILLIS) {
        throw new IOException("this member leaves the election to others for now");
      }
    }
  }
}
