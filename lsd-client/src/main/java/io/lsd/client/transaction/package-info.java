/**
 * Transactions and snapshots as the client builds them. Internal. Nothing here blocks or owns a
 * thread or clock: what needs a server returns a future, so a simulation can run it on one thread.
 */
@NullMarked
package io.lsd.client.transaction;

import org.jspecify.annotations.NullMarked;
