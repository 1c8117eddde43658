/** Experiments on temporary servers, most of them under checkouts whose books are then checked. */
@NullMarked
package io.lsd.micro.failover;

import org.jspecify.annotations.NullMarked;
