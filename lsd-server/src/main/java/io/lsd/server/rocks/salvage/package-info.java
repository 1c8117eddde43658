/** Reads what is left of a damaged RocksDB folder, through a scratch copy. */
@NullMarked
package io.lsd.server.rocks.salvage;

import org.jspecify.annotations.NullMarked;
