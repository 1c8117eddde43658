/** Who the members are and which replicas each should hold, and how changes to that are planned. */
@NullMarked
package io.lsd.raft.roster;

import org.jspecify.annotations.NullMarked;
