/** The store inside an application's own process: see {@link io.lsd.server.EmbeddedLsd}. */
@NullMarked
package io.lsd.server;

import org.jspecify.annotations.NullMarked;
