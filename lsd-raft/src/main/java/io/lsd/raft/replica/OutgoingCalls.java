package io.lsd.raft.replica;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.roster.Roster;
import io.lsd.server.directory.Directories;
import io.lsd.server.node.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionReplyProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServerRpc;

/** Carries one replica's Raft calls to the others of its group. */
final class OutgoingCalls implements RaftServerRpc {
  private final RpcType type;
  private final ReplicaContext replicaContext;
  private final ReplicaFolder folder;
  private final Map<RaftPeerId, String> addresses = new ConcurrentHashMap<>();

  OutgoingCalls(RpcType type, ReplicaContext replicaContext, ReplicaFolder folder) {
    this.type = type;
    this.replicaContext = replicaContext;
    this.folder = folder;
  }

  @Override
  public void addRaftPeers(Collection<RaftPeer> peers) {
    peers.forEach(peer -> addresses.put(peer.getId(), peer.getAddress()));
  }

  @Override
  public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
    int partition =
        Roster.Assignment.partitionOf(request.getServerRequest().getRequestorId().toStringUtf8());
    replicaContext
        .standing()
        .beforeStanding(partition, request.getCandidateTerm(), request.getPreVote());
    if (!request.getPreVote()) {
      // Ratis has renamed the file with its own vote, and not synced the folder.
      Directories.sync(folder.log());
    }
    return RequestVoteReplyProto.parseFrom(
        call(request.getServerRequest(), Operation.VOTE, request.toByteArray()));
  }

  @Override
  public AppendEntriesReplyProto appendEntries(AppendEntriesRequestProto request)
      throws IOException {
    return AppendEntriesReplyProto.parseFrom(
        call(request.getServerRequest(), Operation.APPEND, request.toByteArray()));
  }

  @Override
  public StartLeaderElectionReplyProto startLeaderElection(StartLeaderElectionRequestProto request)
      throws IOException {
    return StartLeaderElectionReplyProto.parseFrom(
        call(request.getServerRequest(), Operation.ELECT, request.toByteArray()));
  }

  private byte[] call(RaftRpcRequestProto header, Operation operation, byte[] request)
      throws IOException {
    String address = requireNonNull(addresses.get(RaftPeerId.valueOf(header.getReplyId())));
    return replicaContext.dialer().call(address, operation, request, Dialer.TIMEOUT_MILLIS);
  }

  /** {@link Appender} has a replica fetch a checkpoint instead. */
  @Override
  public InstallSnapshotReplyProto installSnapshot(InstallSnapshotRequestProto request) {
    throw new UnsupportedOperationException("Ratis's snapshots are not used");
  }

  @Override
  public RpcType getRpcType() {
    return type;
  }

  @Override
  public InetSocketAddress getInetSocketAddress() {
    Endpoint own = Endpoint.parse(replicaContext.address());
    return InetSocketAddress.createUnresolved(own.host(), own.port());
  }

  /** The connections and the port are the member's. */
  @Override
  public void start() {}

  @Override
  public void handleException(RaftPeerId peer, Exception failure, boolean reconnect) {}

  @Override
  public void close() {}
}
