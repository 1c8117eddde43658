/**
 * What clients did and saw, and the checks that it was strictly serializable. Nothing here knows
 * how the store works.
 */
@NullMarked
package io.lsd.verify.history;

import org.jspecify.annotations.NullMarked;
