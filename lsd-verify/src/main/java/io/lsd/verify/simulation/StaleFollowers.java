package io.lsd.verify.simulation;

import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.function.Predicate;

/** Who still takes a deposed leader for the real one. */
final class StaleFollowers {
  /** One that follows a deposed leader soon stalls, so a run needs others that move on. */
  private enum Followers {
    SOME,
    SERVERS,
    READERS
  }

  private record Pair(Machine caller, Machine leader) {}

  private final World world;
  private final Random random;
  private final Predicate<Machine> onlyReads;
  private final Followers followers;
  private final long strayPerMille;
  private final Map<Pair, Boolean> follows = new HashMap<>();

  StaleFollowers(World world, Predicate<Machine> onlyReads) {
    this.world = world;
    this.random = world.random();
    this.onlyReads = onlyReads;
    followers = Followers.values()[random.nextInt(Followers.values().length)];
    strayPerMille = Conditions.oneOf(random, 0, 0, 0, 50, 400);
  }

  /** Where the caller sends one copy of a request. Now and then it strays to the other side. */
  Term leader(Machine caller, SimulatedServer server) {
    for (Term old : server.deposed()) {
      boolean loyal =
          follows.computeIfAbsent(new Pair(caller, old.machine()), pair -> isFollower(caller));
      if (loyal != (random.nextInt(1000) < strayPerMille)) {
        return old;
      }
    }
    return server.latest();
  }

  /** Whether a leader that is deposed at this message is likely to mislead its followers. */
  boolean isRipe(Message message) {
    return switch (followers) {
      case SOME -> message.reply() == null && message.request() instanceof Request.Commit;
      case SERVERS -> message.reply() instanceof Reply.Committed;
      // The leader is about to pin a snapshot, or may be left with nothing to sync.
      case READERS ->
          onlyReads.test(message.caller())
              && (message.reply() == null
                  ? message.request() instanceof Request.Pin
                  : message.reply() instanceof Reply.Committed);
    };
  }

  private boolean isFollower(Machine caller) {
    return switch (followers) {
      case SOME -> random.nextBoolean();
      case SERVERS -> world.servers().stream().anyMatch(server -> server.machine().equals(caller));
      case READERS -> onlyReads.test(caller);
    };
  }
}
