/**
 * A workload derived from TPC-C, on the public API alone. {@code NewOrder} is the place to start
 * reading.
 */
@NullMarked
package io.lsd.tpcc;

import org.jspecify.annotations.NullMarked;
