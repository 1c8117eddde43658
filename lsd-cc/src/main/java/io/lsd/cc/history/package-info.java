/** A partition's clock, and the results of its commits as it keeps them under their times. */
@NullMarked
package io.lsd.cc.history;

import org.jspecify.annotations.NullMarked;
