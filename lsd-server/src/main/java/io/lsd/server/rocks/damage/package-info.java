/** Finds damage to a RocksDB folder before it is opened, by the mark of what was synced. */
@NullMarked
package io.lsd.server.rocks.damage;

import org.jspecify.annotations.NullMarked;
