/**
 * All that clients and partitions say to each other. Any message may be lost, doubled or late, and
 * sending a request again is always safe.
 */
@NullMarked
package io.lsd.twopc.message;

import org.jspecify.annotations.NullMarked;
