/**
 * Measures several things in short turns, so that all meet the same machine. Its speed drifts by
 * more than most differences that are worth knowing.
 */
@NullMarked
package io.lsd.bench.turns;

import org.jspecify.annotations.NullMarked;
