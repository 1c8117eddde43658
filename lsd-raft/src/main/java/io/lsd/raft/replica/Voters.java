package io.lsd.raft.replica;

import io.lsd.raft.log.ReplicaFolder;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.ratis.protocol.ClientId;
import org.apache.ratis.protocol.RaftClientReply;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.SetConfigurationRequest;
import org.apache.ratis.rpc.CallId;
import org.apache.ratis.server.RaftConfiguration;
import org.apache.ratis.server.RaftServer;

/**
 * A Raft group as one of its replicas sees it at one moment. Only a leader knows how the others
 * are.
 */
public final class Voters {
  private static final long CHANGE_SECONDS = 30;

  private final RaftServer.Division division;
  private final RaftConfiguration configuration;
  private final Map<String, Appender> appenders;
  private final ClientId client;

  Voters(RaftServer.Division division, Map<String, Appender> appenders, ClientId client) {
    this.division = division;
    this.configuration = division.getRaftConf();
    this.appenders = appenders;
    this.client = client;
  }

  static List<RaftPeer> peers(Map<String, String> addressesById) {
    return addressesById.entrySet().stream()
        .map(peer -> RaftPeer.newBuilder().setId(peer.getKey()).setAddress(peer.getValue()).build())
        .toList();
  }

  /** The address of each voter, by its id. */
  public Map<String, String> addresses() {
    Map<String, String> addresses = new TreeMap<>();
    configuration
        .getCurrentPeers()
        .forEach(peer -> addresses.put(peer.getId().toString(), peer.getAddress()));
    return addresses;
  }

  /** Whether no change of the voters is under way. */
  public boolean isSettled() {
    return configuration.getPreviousPeers().isEmpty()
        && configuration.getLogEntryIndex() <= division.getRaftLog().getLastCommittedIndex();
  }

  public boolean isUp(String id) {
    return holds(id, Appender::isUp);
  }

  /** Whether it has all that was committed more than a moment ago. */
  public boolean isCurrent(String id) {
    return holds(id, Appender::isCurrent);
  }

  private boolean holds(String id, Predicate<Appender> test) {
    Appender appender = appenders.get(id);
    return id.equals(division.getId().toString())
        || (appender != null && appender.isRunning() && test.test(appender));
  }

  /** The committed entries that it is not known to have. */
  public long lag(String id) {
    return id.equals(division.getId().toString())
        ? 0
        : Math.max(0, division.getRaftLog().getLastCommittedIndex() - syncedIndex(id));
  }

  /** The last entry that it is known to have on its disk. */
  long syncedIndex(String id) {
    Appender appender = appenders.get(id);
    return id.equals(division.getId().toString())
        ? division.getRaftLog().getFlushIndex()
        : appender == null ? -1 : appender.getFollower().getMatchIndex();
  }

  /** The other voter that is best placed to lead, among those that may. */
  public Optional<String> bestSuccessor(Predicate<String> eligible) {
    return addresses().keySet().stream()
        .filter(id -> !id.equals(division.getId().toString()) && isCurrent(id) && eligible.test(id))
        .min(Comparator.comparingLong(this::lag));
  }

  /** The first entry that a follower which is up, and can go on from this log, still needs. */
  long neededIndex() {
    return appenders.values().stream()
        .filter(appender -> appender.isRunning() && appender.isUp())
        .mapToLong(appender -> appender.getFollower().getNextIndex() - 1)
        .filter(held -> held + 1 >= division.getRaftLog().getStartIndex())
        .min()
        .orElse(Long.MAX_VALUE);
  }

  /** Adds a replica that has just answered. Ratis lets it catch up before it counts. */
  public void add(String id, String address) throws IOException {
    Map<String, String> next = addresses();
    next.put(id, address);
    change(next, voter -> voter.equals(id) || isUp(voter));
  }

  public void remove(String id) throws IOException {
    Map<String, String> next = addresses();
    next.remove(id);
    change(next, this::isUp);
  }

  /** Ratis would append a configuration without a live majority, and then commit nothing more. */
  private void change(Map<String, String> next, Predicate<String> isUp) throws IOException {
    if (2 * next.keySet().stream().filter(isUp).count() <= next.size()) {
      throw new IOException("too many of its other replicas are down");
    }
    SetConfigurationRequest.Arguments change =
        SetConfigurationRequest.Arguments.newBuilder()
            .setServersInCurrentConf(List.copyOf(configuration.getCurrentPeers()))
            .setServersInNewConf(peers(next))
            .setMode(SetConfigurationRequest.Mode.COMPARE_AND_SET)
            .build();
    try {
      RaftClientReply reply =
          division
              .getRaftServer()
              .setConfigurationAsync(
                  new SetConfigurationRequest(
                      client,
                      division.getId(),
                      ReplicaFolder.GROUP,
                      CallId.getAndIncrement(),
                      change))
              .copy()
              .orTimeout(CHANGE_SECONDS, TimeUnit.SECONDS)
              .join();
      if (!reply.isSuccess()) {
        throw reply.getException();
      }
    } catch (CompletionException failure) {
      throw new IOException(String.valueOf(failure.getCause()), failure);
    }
  }
}
