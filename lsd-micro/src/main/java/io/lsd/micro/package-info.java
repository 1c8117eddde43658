/**
 * The microbenchmarks, written on the public API alone: the paper's hotkey and assert, the
 * checkout, and uniform access to many keys.
 */
@NullMarked
package io.lsd.micro;

import org.jspecify.annotations.NullMarked;
