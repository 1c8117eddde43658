/** The storage of an unreplicated partition, which writes and syncs RocksDB's own log. */
@NullMarked
package io.lsd.server.rocks.storage;

import org.jspecify.annotations.NullMarked;
