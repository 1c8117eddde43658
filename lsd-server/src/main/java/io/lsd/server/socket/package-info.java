/**
 * Serves a partition over sockets, on Thrift's non-blocking server. Its select thread is the
 * partition's owner, and all that is here belongs to that thread unless it says otherwise.
 */
@NullMarked
package io.lsd.server.socket;

import org.jspecify.annotations.NullMarked;
