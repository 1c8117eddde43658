/** A server process: its partitions behind their sockets, and its metrics. */
@NullMarked
package io.lsd.server.node;

import org.jspecify.annotations.NullMarked;
