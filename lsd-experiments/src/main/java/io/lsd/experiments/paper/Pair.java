package io.lsd.experiments.paper;

/** Two points that take turns, for the throughput of the first over that of the second. */
record Pair(Point point, Point baseline) {}
