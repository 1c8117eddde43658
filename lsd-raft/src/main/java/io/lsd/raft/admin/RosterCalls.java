package io.lsd.raft.admin;

import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.roster.Roster;
import java.io.IOException;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and changes the roster, at whichever member leads partition 0. For one thread. */
public final class RosterCalls {
  /** With nothing proposed, the roster is only read. */
  public record Change(String cluster, @Nullable Roster proposed) {}

  private final Dialer dialer;
  private final String cluster;
  private List<String> members;

  public RosterCalls(Dialer dialer, String cluster, List<String> members) {
    this.dialer = dialer;
    this.cluster = cluster;
    this.members = members;
  }

  /** Stores the proposed roster if it is the next, and returns the current one either way. */
  public Roster change(@Nullable Roster proposed) throws IOException {
    StringJoiner errors = new StringJoiner(", ");
    for (String member : members) {
      try {
        Roster roster =
            dialer.call(
                member,
                Operation.ROSTER,
                new Change(cluster, proposed),
                Roster.class,
                Dialer.TIMEOUT_MILLIS);
        members = Stream.concat(Stream.of(member), roster.addresses().stream()).distinct().toList();
        return roster;
      } catch (IOException failure) {
        errors.add(member + " (" + Dialer.describe(failure) + ")");
      }
    }
    throw new IOException("partition 0, which keeps the list of members, has no leader: " + errors);
  }
}
