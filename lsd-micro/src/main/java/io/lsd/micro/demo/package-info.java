/**
 * A flash sale on a classic and on a lazy engine, with the books checked: the first thing that a
 * newcomer runs.
 */
@NullMarked
package io.lsd.micro.demo;

import org.jspecify.annotations.NullMarked;
