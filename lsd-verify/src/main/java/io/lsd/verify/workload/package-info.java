/**
 * Random transactions that can be checked afterwards. They are written once, without blocking, so
 * that they run both in the simulation and against real servers.
 */
@NullMarked
package io.lsd.verify.workload;

import org.jspecify.annotations.NullMarked;
