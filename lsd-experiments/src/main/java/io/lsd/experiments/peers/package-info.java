/**
 * The checkout on LSD, PostgreSQL and Redis side by side: one driver, every reply synced, and all
 * data verified.
 */
@NullMarked
package io.lsd.experiments.peers;

import org.jspecify.annotations.NullMarked;
