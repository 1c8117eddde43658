/**
 * The public interfaces over the asynchronous transactions. Internal. This is where callers block,
 * and where the client's real clock and threads are.
 */
@NullMarked
package io.lsd.client.database;

import org.jspecify.annotations.NullMarked;
