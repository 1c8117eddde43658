/**
 * The queue of each partition: it gathers requests into shared calls, and sends again what may be
 * lost.
 */
@NullMarked
package io.lsd.client.link;

import org.jspecify.annotations.NullMarked;
