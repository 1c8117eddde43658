package io.lsd.raft.directory;

import io.lsd.raft.log.DurablePosition;

/**
 * A replica in a member's directory.
 *
 * @param id its Raft id
 * @param live false while it is being created or removed, when its files count for nothing
 */
public record StoredReplica(String id, boolean live, DurablePosition mark) {}
