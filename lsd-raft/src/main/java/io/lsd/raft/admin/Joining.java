package io.lsd.raft.admin;

import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.client.ClientOptions;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.roster.Planner;
import io.lsd.raft.roster.Roster;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Has a cluster take in a new member. */
public final class Joining {
  private Joining() {}

  /**
   * Returns once the directory has a roster with this member in it. A refusal leaves it as it was.
   *
   * @param engine the one that the user asked for, if any
   */
  public static void join(
      MemberDirectory directory,
      String address,
      List<String> members,
      @Nullable Engine engine,
      ClientOptions options) {
    String id = directory.state().id();
    try (ClusterAccess cluster = new ClusterAccess(String.join(",", members), options)) {
      if (engine != null && !engine.equals(cluster.engine())) {
        throw new LsdException(
            "it runs the engine "
                + cluster.engine().name()
                + ", not "
                + engine.name()
                + "; leave out --engine");
      }
      Roster roster =
          cluster.carryOut(
              now ->
                  now.roster().member(id).isPresent()
                      ? now.roster()
                      : new Planner(now.roster(), now::isUp)
                          .join(new Roster.Member(id, address, false)),
              (before, after) ->
                  directory.update(
                      state ->
                          state
                              .withSettings(cluster.engine().name(), null)
                              .withFormat(after.format())));
      directory.update(state -> state.withRoster(roster));
    } catch (LsdException refusal) {
      throw new LsdException("cannot join the cluster: " + refusal.getMessage(), refusal);
    }
  }
}
