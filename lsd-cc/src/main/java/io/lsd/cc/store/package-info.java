/**
 * A partition's data: the one interface through which durable state changes, the log that holds
 * replies back until their sync, and the values kept in memory.
 */
@NullMarked
package io.lsd.cc.store;

import org.jspecify.annotations.NullMarked;
