/**
 * A client's side of the history: switching it, and merging the partitions' entries into one feed.
 * Like the transactions, it starts no thread and reads no clock of its own.
 */
@NullMarked
package io.lsd.client.history;

import org.jspecify.annotations.NullMarked;
