/**
 * A member of a replicated cluster: how it starts, whom it accepts, and how it follows the roster.
 */
@NullMarked
package io.lsd.raft.member;

import org.jspecify.annotations.NullMarked;
