/**
 * The network over sockets: connections, what they show and demand, and the first contact with a
 * cluster.
 */
@NullMarked
package io.lsd.client.net;

import org.jspecify.annotations.NullMarked;
