package io.lsd.raft.replica;

import static java.util.Objects.requireNonNull;

import io.lsd.raft.log.ReplicaFolder;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Operation;
import io.lsd.server.directory.Directories;
import io.lsd.server.node.Endpoint;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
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
import org.apache.ratis.util.ProtoUtils;

/** Carries one replica's Raft calls to the others of its group. */
final class OutgoingCalls implements RaftServerRpc {
  private final Replica replica;
  private final ReplicaContext replicaContext;
  private final Map<RaftPeerId, String> addresses = new ConcurrentHashMap<>();

  /** The threads that wait for the answer to a request for a vote. */
  private final Set<Thread> ballots = new HashSet<>();

  OutgoingCalls(Replica replica) {
    this.replica = replica;
    this.replicaContext = replica.replicaContext;
  }

  static RaftRpcRequestProto header(RaftPeerId from, RaftPeerId to) {
    return RaftRpcRequestProto.newBuilder()
        .setRequestorId(from.toByteString())
        .setReplyId(to.toByteString())
        .setRaftGroupId(ProtoUtils.toRaftGroupIdProtoBuilder(ReplicaFolder.GROUP))
        .build();
  }

  @Override
  public void addRaftPeers(Collection<RaftPeer> peers) {
    peers.forEach(peer -> addresses.put(peer.getId(), peer.getAddress()));
  }

  @Override
  public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
    if (replica.isStalled() || replica.leadership() != null) {
      throw new IOException("it cannot lead until its disk goes on and its last term is over");
    }
    replicaContext
        .standing()
        .beforeStanding(replica.partition(), request.getCandidateTerm(), request.getPreVote());
    if (!request.getPreVote()) {
      // Ratis has renamed the file with its own vote, and not synced the folder.
      DiskPoint.VOTE.reach(replica.id());
      Directories.sync(replica.folder.log());
    }
    synchronized (ballots) {
      ballots.add(Thread.currentThread());
    }
    try {
      if (!replica.division().getInfo().isCandidate()) {
        throw new IOException("it no longer stands");
      }
      return RequestVoteReplyProto.parseFrom(
          call(request.getServerRequest(), Operation.VOTE, request.toByteArray()));
    } finally {
      synchronized (ballots) {
        ballots.remove(Thread.currentThread());
      }
    }
  }

  /** Ratis's election ends only with the next answer, which a dead member never gives. */
  void abandonBallots() {
    synchronized (ballots) {
      ballots.forEach(Thread::interrupt);
    }
  }

  /** Asks with a pre-vote, which changes nothing there. */
  long termOf(String other, String address) throws IOException {
    RequestVoteRequestProto question =
        RequestVoteRequestProto.newBuilder()
            .setServerRequest(header(RaftPeerId.valueOf(replica.id()), RaftPeerId.valueOf(other)))
            .setPreVote(true)
            .build();
    return RequestVoteReplyProto.parseFrom(
            replicaContext
                .dialer()
                .call(address, Operation.VOTE, question.toByteArray(), Dialer.TIMEOUT_MILLIS))
        .getTerm();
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
    return new RatisTransport();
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
