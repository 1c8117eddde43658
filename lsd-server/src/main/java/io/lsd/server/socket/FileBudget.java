package io.lsd.server.socket;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shares out the files that the process may open. The connections of all ports for clients get only
 * what the store, the Raft port and the rest of the process can spare. Thread-safe.
 */
public final class FileBudget {
  private static final Logger LOG = LoggerFactory.getLogger(FileBudget.class);

  /** For the metrics port, and for callers of the Raft port that are no members. */
  private static final int UNCOUNTED_CONNECTIONS = 64 + 96;

  /** What an idle connection with TLS may take of the heap. */
  private static final int CONNECTION_BYTES = 16 << 10;

  /** However low the limit is, a server that nobody can reach is of no use. */
  private static final int LEAST_ROOM = 64;

  private static final int LARGEST_SHARE = 1024;
  private static final int LIMIT_IF_UNKNOWN = 65_536;
  private static final long COUNT_NANOS = TimeUnit.SECONDS.toNanos(1);

  private static final FileBudget PROCESS = measured();

  /** What a connection is for. A full server turns away pollers first, and peers last. */
  enum Use {
    /** It has not made a valid call yet. */
    STRANGER,
    /** It only asks a member what that leads. */
    POLLER,
    CLIENT,
    /** Another server, or a tool that asks how this one is doing. */
    PEER
  }

  private final long limit;
  private final long heapPlaces;
  private final LongSupplier openFiles;
  private final BoundedLog refusals = new BoundedLog(LOG);
  private final Map<Use, Integer> taken = new EnumMap<>(Use.class);
  private long countedNanos = System.nanoTime() - COUNT_NANOS;

  /** How many connections there may be, by the last count of the other files. */
  private int room = LEAST_ROOM;

  /** The supplier gives the number of open files, or a negative one if it cannot tell. */
  FileBudget(long limit, long heapBytes, LongSupplier openFiles) {
    this.limit = limit;
    this.heapPlaces = heapBytes / CONNECTION_BYTES;
    this.openFiles = openFiles;
  }

  public static FileBudget ofProcess() {
    return PROCESS;
  }

  private static FileBudget measured() {
    long heapBytes = Runtime.getRuntime().maxMemory();
    if (!(ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix)) {
      return new FileBudget(LIMIT_IF_UNKNOWN, heapBytes, () -> 0);
    }
    long limit = unix.getMaxFileDescriptorCount();
    return new FileBudget(
        limit > 0 ? Math.min(limit, Integer.MAX_VALUE) : LIMIT_IF_UNKNOWN,
        heapBytes,
        () -> {
          try {
            return unix.getOpenFileDescriptorCount();
          } catch (InternalError countingNeedsAFile) {
            return -1;
          }
        });
  }

  /** How many more files the stores may open between them at any time, however full it is. */
  public int storeFiles() {
    return (int) (limit / 8);
  }

  /** A place for a connection that has just been accepted; see {@link #hasRoomForStranger}. */
  synchronized Place placeForStranger() {
    return new Place(Use.STRANGER);
  }

  synchronized boolean hasRoomForStranger() {
    return hasRoomFor(Use.STRANGER);
  }

  /** Whether idle clients should make way, so that a newcomer need not wait. */
  synchronized boolean isNearlyFull() {
    return admitted() >= clientPlaces() - clientPlaces() / 8;
  }

  synchronized int pollers() {
    return taken(Use.POLLER);
  }

  /** Tells the operator that a connection found no place, and returns the same for its caller. */
  String refusal() {
    String reason;
    synchronized (this) {
      reason =
          "the server has %d connections, and %s allows no more; close some clients, or %s"
              .formatted(
                  admitted(),
                  room == heapPlaces ? "its heap" : "its limit of " + limit + " open files",
                  room == heapPlaces ? "raise -Xmx" : "raise that limit (ulimit -n, LimitNOFILE)");
    }
    refusals.warn("A connection was turned away: " + reason);
    return reason;
  }

  private boolean hasRoomFor(Use use) {
    countIfDue();
    return switch (use) {
      case STRANGER -> taken(use) < share();
      case POLLER -> !isNearlyFull() && pollers() < clientPlaces() - clientPlaces() / 4;
      case CLIENT -> admitted() < clientPlaces();
      case PEER -> admitted() < clientPlaces() + share();
    };
  }

  /** Counting takes time in proportion to the files, so it is done only now and then. */
  private void countIfDue() {
    if (System.nanoTime() - countedNanos >= COUNT_NANOS) {
      long open = openFiles.getAsLong();
      countedNanos = System.nanoTime();
      int connections = admitted() + taken(Use.STRANGER);
      long others = Math.max(0, (open < 0 ? limit : open) - connections);
      long spare = limit - others - storeFiles() - UNCOUNTED_CONNECTIONS;
      room = (int) Math.max(LEAST_ROOM, Math.min(spare, heapPlaces));
    }
  }

  private int taken(Use use) {
    return taken.getOrDefault(use, 0);
  }

  private int admitted() {
    return pollers() + taken(Use.CLIENT) + taken(Use.PEER);
  }

  /** What strangers may take, and also what is kept for peers. */
  private int share() {
    return Math.min(LARGEST_SHARE, room / 8);
  }

  private int clientPlaces() {
    return room - 2 * share();
  }

  /** One connection's part of the budget. */
  final class Place implements AutoCloseable {
    private @Nullable Use use;

    private Place(Use use) {
      this.use = use;
      taken.merge(use, 1, Integer::sum);
    }

    /** Returns whether there is room for that use. A place never falls in rank. */
    boolean become(Use wanted) {
      synchronized (FileBudget.this) {
        if (use == null || use.compareTo(wanted) >= 0) {
          return use != null;
        }
        if (use == Use.STRANGER && !hasRoomFor(wanted)) {
          return false;
        }
        taken.merge(use, -1, Integer::sum);
        taken.merge(wanted, 1, Integer::sum);
        use = wanted;
        return true;
      }
    }

    /** Gives it back. Closing it again does nothing. */
    @Override
    public void close() {
      synchronized (FileBudget.this) {
        if (use != null) {
          taken.merge(use, -1, Integer::sum);
          use = null;
        }
      }
    }
  }
}
