package io.lsd.raft.replica;

import io.lsd.raft.log.ChangeSeries;
import io.lsd.raft.log.ReplicaFolder;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.apache.ratis.RaftConfigKeys;
import org.apache.ratis.conf.RaftProperties;
import org.apache.ratis.server.RaftServerConfigKeys;
import org.apache.ratis.util.SizeInBytes;
import org.apache.ratis.util.TimeDuration;

/** Ratis's options. Whatever takes memory or time beside the data itself has a bound here. */
final class RatisSettings {
  private RatisSettings() {}

  static RaftProperties of(ReplicaFolder folder) {
    RaftProperties properties = new RaftProperties();
    properties.set(RaftConfigKeys.Rpc.TYPE_KEY, RatisTransport.class.getName());
    RaftServerConfigKeys.setStorageDir(properties, List.of(folder.raft().toFile()));

    // A heartbeat goes out after half the shorter time.
    RaftServerConfigKeys.Rpc.setTimeoutMin(properties, millis(500));
    RaftServerConfigKeys.Rpc.setTimeoutMax(properties, millis(1000));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMin(properties, millis(500));
    RaftServerConfigKeys.Rpc.setFirstElectionTimeoutMax(properties, millis(1000));
    RaftServerConfigKeys.LeaderElection.setLeaderStepDownWaitTime(properties, millis(1000));
    // A member that was paused, for however long, simply catches up.
    RaftServerConfigKeys.setCloseThreshold(properties, TimeDuration.valueOf(10_000, TimeUnit.DAYS));
    // Replicas join one at a time, but the second of a group is half of it.
    RaftServerConfigKeys.LeaderElection.setMemberMajorityAdd(properties, true);

    // Nothing is ever proposed twice.
    RaftServerConfigKeys.RetryCache.setExpiryTime(properties, millis(1000));
    // Recording the commit index would double the syncs.
    RaftServerConfigKeys.Log.setLogMetadataEnabled(properties, false);
    // A replica takes one call of entries at a time, so Ratis needs no thread to order them.
    RaftServerConfigKeys.Log.setAppendEntriesComposeEnabled(properties, false);
    RaftServerConfigKeys.Log.Appender.setBufferByteLimit(
        properties, SizeInBytes.valueOf(2L * ChangeSeries.PIECE_BYTES));
    RaftServerConfigKeys.Log.setWriteBufferSize(
        properties, SizeInBytes.valueOf(2L * ChangeSeries.PIECE_BYTES + 8));
    // A test may shorten it, to reach the end of a log soon.
    RaftServerConfigKeys.Log.setSegmentSizeMax(
        properties, SizeInBytes.valueOf(Long.getLong("lsd.raft.segment.bytes", 4L << 20)));
    RaftServerConfigKeys.Log.setSegmentCacheNumMax(properties, 2);
    RaftServerConfigKeys.Log.setSegmentCacheSizeMax(properties, SizeInBytes.valueOf("16MB"));
    RaftServerConfigKeys.Log.setPurgeGap(properties, 1);
    return properties;
  }

  private static TimeDuration millis(long millis) {
    return TimeDuration.valueOf(millis, TimeUnit.MILLISECONDS);
  }
}
