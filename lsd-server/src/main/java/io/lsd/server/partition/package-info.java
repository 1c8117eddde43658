/**
 * One partition as a state machine: a request goes in, and batches and replies come out. It has no
 * thread, clock or I/O of its own, so the same code serves sockets, embedding and the simulation.
 */
@NullMarked
package io.lsd.server.partition;

import org.jspecify.annotations.NullMarked;
