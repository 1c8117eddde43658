/**
 * The paper's evaluation: its experiments, run on servers in child processes, and a page that sets
 * each result beside the paper's.
 */
@NullMarked
package io.lsd.experiments.paper;

import org.jspecify.annotations.NullMarked;
