package io.lsd.raft.member;

import io.lsd.client.connection.MismatchException;
import io.lsd.raft.admin.Handshake;
import io.lsd.raft.admin.MemberStatus;
import io.lsd.raft.admin.RosterCalls;
import io.lsd.raft.directory.MemberDirectory;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Json;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeerServer;
import io.lsd.raft.peer.RefusedException;
import io.lsd.raft.replica.CheckpointFetch;
import io.lsd.raft.replica.CheckpointSource;
import io.lsd.raft.replica.IncomingCalls;
import io.lsd.raft.replica.Leadership;
import io.lsd.raft.replica.Replica;
import io.lsd.raft.roster.Roster;
import io.lsd.server.owner.PartitionThreads;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;

/** Serves one connection to a member's Raft port. */
final class PeerCalls implements PeerServer.Session {
  private final MemberDirectory directory;
  private final KnownMembers knownMembers;
  private final Replicas replicas;
  private final Supplier<MemberStatus> status;

  /** Whether the caller's last handshake showed it to be an accepted member. */
  private boolean member;

  PeerCalls(
      MemberDirectory directory,
      KnownMembers knownMembers,
      Replicas replicas,
      Supplier<MemberStatus> status) {
    this.directory = directory;
    this.knownMembers = knownMembers;
    this.replicas = replicas;
    this.status = status;
  }

  @Override
  public CompletableFuture<byte[]> handle(Operation operation, byte[] request) throws IOException {
    if (operation.needsMember() && !member) {
      throw new MismatchException("the caller is no member of its cluster");
    }
    return switch (operation) {
      case GREET -> done(greet(Json.decode(request, Handshake.class)));
      case STATUS -> done(Json.encode(status.get()));
      case ROSTER -> changeRoster(Json.decode(request, RosterCalls.Change.class));
      case APPEND -> {
        AppendEntriesRequestProto call = AppendEntriesRequestProto.parseFrom(request);
        directory.admitTerm(call.getLeaderTerm());
        yield addressee(call.getServerRequest()).append(call);
      }
      case VOTE -> {
        RequestVoteRequestProto call = RequestVoteRequestProto.parseFrom(request);
        directory.admitTerm(call.getCandidateTerm());
        yield done(addressee(call.getServerRequest()).vote(call));
      }
      case ELECT -> {
        StartLeaderElectionRequestProto call = StartLeaderElectionRequestProto.parseFrom(request);
        yield done(addressee(call.getServerRequest()).elect(call));
      }
      case CATCH_UP -> {
        CheckpointFetch.Order order = Json.decode(request, CheckpointFetch.Order.class);
        yield done(Json.encode(replicas.named(order.replica()).catchUp(order)));
      }
      case OPEN_CHECKPOINT, READ_CHECKPOINT, CLOSE_CHECKPOINT ->
          done(checkpoint(operation, Json.decode(request, CheckpointSource.Query.class)));
    };
  }

  @Override
  public boolean isMember() {
    return member;
  }

  private static CompletableFuture<byte[]> done(byte[] reply) {
    return CompletableFuture.completedFuture(reply);
  }

  /** A caller that is not admitted is answered too: from the answer it finds out why. */
  private byte[] greet(Handshake greeting) {
    try {
      member = false;
      if (greeting.state() != null) {
        knownMembers.meet(greeting);
        knownMembers.calledBy(greeting);
        member = true;
      }
    } catch (IOException expected) {
      // This member's own gossip logs it.
    }
    return knownMembers.greeting();
  }

  private CompletableFuture<byte[]> changeRoster(RosterCalls.Change change) throws IOException {
    Roster known = directory.state().roster();
    Replica keeper = replicas.get(0);
    Leadership leadership = keeper == null ? null : keeper.leadership();
    if (known == null || leadership == null || !known.cluster().equals(change.cluster())) {
      throw new IOException("it does not lead it");
    }
    Roster proposed = change.proposed();
    CompletableFuture<Roster> changed =
        proposed == null || proposed.format() == MemberState.FORMAT
            ? leadership.changeRoster(known, proposed)
            : leadership
                .changeRoster(known, null)
                .thenCompose(
                    current -> {
                      try {
                        return leadership.changeRoster(
                            known, FormatUpgrade.keepingFormat(current, proposed));
                      } catch (RefusedException tooOld) {
                        return CompletableFuture.failedFuture(tooOld);
                      }
                    });
    return changed.thenApplyAsync(
        roster -> {
          knownMembers.adopt(roster);
          return Json.encode(roster);
        },
        task -> PartitionThreads.daemon("lsd-roster", task).start());
  }

  private IncomingCalls addressee(RaftRpcRequestProto header) throws IOException {
    return replicas.named(header.getReplyId().toStringUtf8()).incoming();
  }

  private byte[] checkpoint(Operation operation, CheckpointSource.Query query) throws IOException {
    Replica replica = replicas.get(query.partition());
    if (replica == null) {
      throw new IOException("it no longer has that partition");
    }
    if (operation == Operation.CLOSE_CHECKPOINT) {
      replica.checkpoints().release(query.checkpoint());
      return new byte[0];
    }
    return operation == Operation.OPEN_CHECKPOINT
        ? Json.encode(replica.checkpoints().open())
        : replica.checkpoints().read(query);
  }
}
