/**
 * A partition's side of the history: adopting times, switching it on and off, and serving readers.
 */
@NullMarked
package io.lsd.twopc.history;

import org.jspecify.annotations.NullMarked;
