/** Checkouts on a replicated cluster whose members die: the pauses, the errors and the books. */
@NullMarked
package io.lsd.micro.failover;

import org.jspecify.annotations.NullMarked;
