/** A partition's storage on RocksDB: one thread that writes and syncs, and a few that read. */
@NullMarked
package io.lsd.server.rocks;

import org.jspecify.annotations.NullMarked;
