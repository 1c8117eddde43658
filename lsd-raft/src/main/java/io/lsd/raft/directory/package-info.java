/** A member's data directory, and what the member must remember across restarts. */
@NullMarked
package io.lsd.raft.directory;

import org.jspecify.annotations.NullMarked;
