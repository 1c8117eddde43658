/** Experiments on temporary servers, most of them under checkouts whose books are then checked. */
@NullMarked
package io.lsd.experiments.scenarios;

import org.jspecify.annotations.NullMarked;
