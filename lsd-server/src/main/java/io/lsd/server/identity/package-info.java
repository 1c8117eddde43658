/**
 * Keeps a partition whose data directory is not the cluster's out of the cluster. Partitions meet,
 * remember each other's directories, and commit only with those that they have met.
 */
@NullMarked
package io.lsd.server.identity;

import org.jspecify.annotations.NullMarked;
