/** A network's round trip between clients and servers that share a machine. */
@NullMarked
package io.lsd.bench.network;

import org.jspecify.annotations.NullMarked;
