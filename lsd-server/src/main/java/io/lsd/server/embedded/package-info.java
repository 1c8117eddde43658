/** A cluster inside one process, whose requests are handed to the partitions' threads. */
@NullMarked
package io.lsd.server.embedded;

import org.jspecify.annotations.NullMarked;
