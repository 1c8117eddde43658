/**
 * The network over sockets: it gathers requests into shared calls, and sends again what may be
 * lost.
 */
@NullMarked
package io.lsd.client.net;

import org.jspecify.annotations.NullMarked;
