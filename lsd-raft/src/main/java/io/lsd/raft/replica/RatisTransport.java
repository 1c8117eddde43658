package io.lsd.raft.replica;

import org.apache.ratis.conf.Parameters;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpc;
import org.apache.ratis.server.ServerFactory;
import org.apache.ratis.server.leader.FollowerInfo;
import org.apache.ratis.server.leader.LeaderState;
import org.apache.ratis.server.leader.LogAppender;

/**
 * Plugs the member's Raft port into Ratis, which makes an instance by this class's name. Ratis's
 * own transports give a port to one Raft id, and carry no token.
 */
public final class RatisTransport implements RpcType {
  static final String REPLICA = Replica.class.getName();

  @Override
  public String name() {
    return getClass().getName();
  }

  @Override
  public ServerFactory newFactory(Parameters parameters) {
    Replica replica = parameters.getNonNull(REPLICA, Replica.class);
    return new ServerFactory() {
      @Override
      public RpcType getRpcType() {
        return RatisTransport.this;
      }

      @Override
      public RaftServerRpc newRaftServerRpc(RaftServer server) {
        return replica.outgoing;
      }

      @Override
      public LogAppender newLogAppender(
          RaftServer.Division division, LeaderState leader, FollowerInfo follower) {
        Appender appender = new Appender(division, leader, follower, replica);
        replica.appenders.put(follower.getId().toString(), appender);
        return appender;
      }
    };
  }
}
