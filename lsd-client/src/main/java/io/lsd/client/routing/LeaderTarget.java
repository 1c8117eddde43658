package io.lsd.client.routing;

import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.connection.MismatchException;
import io.lsd.client.connection.ReplacedException;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** A replicated partition, which is wherever its leader is. */
record LeaderTarget(Leaders leaders, int index, Credentials credentials) implements Target {
  @Override
  public void open(Connection connection) throws IOException, TException {
    MismatchException mismatch = leaders.mismatch();
    String leader = leaders.leaderOf(index);
    if (mismatch instanceof ReplacedException || (mismatch != null && leader == null)) {
      throw mismatch;
    } else if (leader == null) {
      throw new IOException("it has no leader");
    }
    try {
      TWelcome welcome = connection.openMember(leaders.dial(leader), index);
      MemberReport report = leaders.check(welcome);
      if (welcome.partition != index) {
        throw new IOException(
            report.address().equals(leader)
                ? leader + " no longer leads it"
                : report.address() + " answers at the address of " + leader);
      }
    } catch (ReplacedException e) {
      // One address proves nothing, while the other members may answer.
      throw new IOException("at " + leader + ", " + e.finding(), e);
    } catch (IOException e) {
      throw mismatch == null ? e : mismatch;
    }
  }

  @Override
  public boolean isReplicated() {
    return true;
  }

  @Override
  public void suspect() {
    leaders.search();
  }

  @Override
  public @Nullable String explain(@Nullable String lastError) {
    return leaders.explain(index, lastError);
  }

  @Override
  public String toString() {
    return "partition " + index;
  }
}
