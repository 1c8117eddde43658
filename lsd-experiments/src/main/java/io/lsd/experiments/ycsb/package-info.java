/** YCSB's own core workloads on LSD and on Redis, driven by our driver so that they take turns. */
@NullMarked
package io.lsd.experiments.ycsb;

import org.jspecify.annotations.NullMarked;
