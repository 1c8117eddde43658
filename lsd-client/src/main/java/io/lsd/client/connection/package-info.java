/** One socket to one server: what it shows and demands, and why it may be refused. */
@NullMarked
package io.lsd.client.connection;

import org.jspecify.annotations.NullMarked;
