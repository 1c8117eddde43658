/** How throughput holds up as ever more threads share one client. */
@NullMarked
package io.lsd.experiments.threads;

import org.jspecify.annotations.NullMarked;
