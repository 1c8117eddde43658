/**
 * A partition as the home of commits: it decides each exactly once, remembers the outcome for the
 * client, and tells the participants. It runs on the owner thread, and does no I/O of its own.
 */
@NullMarked
package io.lsd.twopc.home;

import org.jspecify.annotations.NullMarked;
