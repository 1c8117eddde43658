/** Measures whether the queue of the recipes slows down as jobs pass through it. */
@NullMarked
package io.lsd.micro.queue;

import org.jspecify.annotations.NullMarked;
