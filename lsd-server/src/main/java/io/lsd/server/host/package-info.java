/** Partitions put together with their storage, for a server or an embedded store to run. */
@NullMarked
package io.lsd.server.host;

import org.jspecify.annotations.NullMarked;
