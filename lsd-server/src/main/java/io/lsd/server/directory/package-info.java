/** The data directory: its lock, its format version and its place in the cluster. */
@NullMarked
package io.lsd.server.directory;

import org.jspecify.annotations.NullMarked;
