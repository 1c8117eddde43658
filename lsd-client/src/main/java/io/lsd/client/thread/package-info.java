/** Starts and awaits the client's threads, for every layer of it. */
@NullMarked
package io.lsd.client.thread;

import org.jspecify.annotations.NullMarked;
