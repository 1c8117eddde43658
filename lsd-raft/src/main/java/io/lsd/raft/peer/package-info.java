/** The Raft port: how members, and the commands that change a cluster, call a member. */
@NullMarked
package io.lsd.raft.peer;

import org.jspecify.annotations.NullMarked;
