/**
 * What a replica keeps on disk: the entries of its Raft log, and the store that they are applied
 * to.
 */
@NullMarked
package io.lsd.raft.log;

import org.jspecify.annotations.NullMarked;
