package io.lsd.client.net;

import io.lsd.thrift.generated.TWelcome;
import java.io.IOException;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** A replicated partition, which is wherever its leader is. */
record LeaderTarget(Leaders leaders, int index, Credentials credentials) implements Target {
  @Override
  public void open(Connection connection) throws IOException, TException {
    String leader = leaders.leaderOf(index);
    if (leader == null) {
      throw new IOException("it has no leader");
    }
    TWelcome welcome = connection.openMember(leaders.dial(leader), index);
    leaders.check(welcome);
    if (welcome.partition != index) {
      throw new IOException(leader + " no longer leads it");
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
    String trouble = leaders.troubleOf(index);
    return trouble == null ? lastError : trouble;
  }

  @Override
  public String toString() {
    return "partition " + index;
  }
}
