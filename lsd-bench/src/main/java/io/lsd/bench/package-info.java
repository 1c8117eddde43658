/**
 * What workloads share: a closed-loop driver that knows no store, its measurements and reports, and
 * servers in child processes.
 */
@NullMarked
package io.lsd.bench;

import org.jspecify.annotations.NullMarked;
