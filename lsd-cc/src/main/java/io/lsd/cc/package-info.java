/**
 * Concurrency control on one partition: the engines, what a transaction hands in at commit, and how
 * that is executed. No threads, clocks or I/O: time and storage are passed in.
 */
@NullMarked
package io.lsd.cc;

import org.jspecify.annotations.NullMarked;
