/**
 * An open RocksDB: how it is read, swept and scrubbed, the room on its disk, and the store of a
 * replica.
 */
@NullMarked
package io.lsd.server.rocks;

import org.jspecify.annotations.NullMarked;
