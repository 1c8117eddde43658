/**
 * Convoys at their home: many lazy transactions that share one two-phase commit, so that hot keys
 * on several partitions are locked once for all. It runs on the owner thread, and does no I/O.
 */
@NullMarked
package io.lsd.twopc.convoy;

import org.jspecify.annotations.NullMarked;
