/**
 * The workloads against real servers, through the public API: either a user's cluster, or child
 * processes that are killed, paused and restarted meanwhile.
 */
@NullMarked
package io.lsd.verify.live;

import org.jspecify.annotations.NullMarked;
