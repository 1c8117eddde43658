/**
 * One replica of one partition: its Ratis server, and the partition that runs on it while it leads.
 */
@NullMarked
package io.lsd.raft.replica;

import org.jspecify.annotations.NullMarked;
