/**
 * Measures how the cost of a job grows with its size, and what the largest transactions do to
 * others.
 */
@NullMarked
package io.lsd.experiments.costs;

import org.jspecify.annotations.NullMarked;
