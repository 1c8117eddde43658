/**
 * What the one thread that owns a partition works through: tasks from other threads, and timers.
 */
@NullMarked
package io.lsd.server.owner;

import org.jspecify.annotations.NullMarked;
