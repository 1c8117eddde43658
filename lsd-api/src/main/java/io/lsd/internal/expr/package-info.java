/**
 * Futures as expression graphs, their flat form that travels, and the one evaluator. Internal:
 * public only so that the other modules can use it, and free to change in any release.
 */
@NullMarked
package io.lsd.internal.expr;

import org.jspecify.annotations.NullMarked;
