/**
 * A request's way through one partition: load what it reads, take its locks or wait, and finish in
 * one uninterrupted step. Everything here runs on the thread that owns the partition.
 */
@NullMarked
package io.lsd.cc.step;

import org.jspecify.annotations.NullMarked;
