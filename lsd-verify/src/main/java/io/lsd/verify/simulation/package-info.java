/**
 * A whole cluster on one thread: the production partitions and clients, on clocks, disks and a
 * network that one seed controls.
 */
@NullMarked
package io.lsd.verify.simulation;

import org.jspecify.annotations.NullMarked;
