/** Changing a cluster's members and replicas while it serves: joining, balancing and removing. */
@NullMarked
package io.lsd.raft.admin;

import org.jspecify.annotations.NullMarked;
