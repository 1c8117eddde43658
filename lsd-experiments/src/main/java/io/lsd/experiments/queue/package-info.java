/** Measures whether the queue of the recipes slows down as jobs pass through it. */
@NullMarked
package io.lsd.experiments.queue;

import org.jspecify.annotations.NullMarked;
