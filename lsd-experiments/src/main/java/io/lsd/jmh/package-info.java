/**
 * JMH benchmarks of the code that every commit runs through. They are compiled with the rest, run
 * by {@code scripts/jmh}, and not shipped.
 */
@NullMarked
package io.lsd.jmh;

import org.jspecify.annotations.NullMarked;
