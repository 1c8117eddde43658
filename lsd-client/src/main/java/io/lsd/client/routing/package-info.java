/** Finds each partition, also after its leader, its members or their addresses have changed. */
@NullMarked
package io.lsd.client.routing;

import org.jspecify.annotations.NullMarked;
