/**
 * What applications program against: keys, values, futures, transactions, errors and limits. Start
 * at {@link io.lsd.api.Database}. The interfaces are for calling; only LSD implements them.
 */
@NullMarked
package io.lsd.api;

import org.jspecify.annotations.NullMarked;
