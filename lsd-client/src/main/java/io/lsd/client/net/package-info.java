/** The network over sockets, made of links and routes, and the first contact with a cluster. */
@NullMarked
package io.lsd.client.net;

import org.jspecify.annotations.NullMarked;
