/**
 * The client's side of a commit: plan, prepare, resolve, decide. It does no I/O of its own. Replies
 * may arrive on any thread, so what they share is synchronized.
 */
@NullMarked
package io.lsd.twopc.coordinator;

import org.jspecify.annotations.NullMarked;
