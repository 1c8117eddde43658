/**
 * A partition's side of two-phase commit: prepare, keep the locks, and finish as the home decides.
 * It runs on the thread that owns the partition, and does no I/O of its own.
 */
@NullMarked
package io.lsd.twopc.participant;

import org.jspecify.annotations.NullMarked;
