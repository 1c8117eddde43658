package io.lsd.raft.replica;

import io.lsd.raft.admin.Handshake;
import io.lsd.raft.member.Members;
import io.lsd.raft.peer.Operation;
import io.lsd.raft.peer.PeerServer;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto.AppendResult;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;

/** One Raft port that answers for all the other replicas of a {@link Lone} one. */
final class Others implements AutoCloseable {
  final String address = Members.freeAddress();
  final List<RequestVoteRequestProto> ballots = new CopyOnWriteArrayList<>();
  final List<AppendEntriesRequestProto> appends = new CopyOnWriteArrayList<>();

  /** Otherwise a request for a vote is never answered. */
  volatile boolean voting;

  /** Any other append fails. */
  volatile Predicate<AppendEntriesRequestProto> accepted = request -> true;

  /** The term that they claim to be in, if it is later than the caller's. */
  volatile long term;

  private final PeerServer port;

  Others() {
    Endpoint own = Endpoint.parse(address);
    port = new PeerServer(own.withPort(own.port() + 1), Access.OPEN);
    port.serve(() -> this::answer, failure -> {});
  }

  /** The lone replica and these. */
  Map<String, String> with(String... ids) {
    Map<String, String> group = without(ids);
    group.put(Lone.ID, Lone.ADDRESS);
    return group;
  }

  /** These, and not the lone replica. */
  Map<String, String> without(String... ids) {
    Map<String, String> group = new TreeMap<>();
    List.of(ids).forEach(id -> group.put(id, address));
    return group;
  }

  static String addressee(AppendEntriesRequestProto request) {
    return request.getServerRequest().getReplyId().toStringUtf8();
  }

  private CompletableFuture<byte[]> answer(Operation operation, byte[] request) throws IOException {
    RaftRpcReplyProto.Builder yes = RaftRpcReplyProto.newBuilder().setSuccess(true);
    if (operation == Operation.GREET) {
      return CompletableFuture.completedFuture(Handshake.OUTSIDER.greeting());
    } else if (operation == Operation.VOTE) {
      RequestVoteRequestProto ballot = RequestVoteRequestProto.parseFrom(request);
      ballots.add(ballot);
      yes.setReplyId(ballot.getServerRequest().getReplyId());
      return voting
          ? CompletableFuture.completedFuture(
              RequestVoteReplyProto.newBuilder()
                  .setServerReply(yes)
                  .setTerm(term)
                  .build()
                  .toByteArray())
          : new CompletableFuture<>();
    } else if (operation != Operation.APPEND) {
      throw new IOException("not now");
    }
    AppendEntriesRequestProto append = AppendEntriesRequestProto.parseFrom(request);
    appends.add(append);
    if (!accepted.test(append)) {
      throw new IOException("not now");
    }
    return CompletableFuture.completedFuture(
        AppendEntriesReplyProto.newBuilder()
            .setServerReply(yes)
            .setTerm(Math.max(term, append.getLeaderTerm()))
            .setResult(
                term > append.getLeaderTerm() ? AppendResult.NOT_LEADER : AppendResult.SUCCESS)
            .build()
            .toByteArray());
  }

  @Override
  public void close() {
    port.close();
  }
}
