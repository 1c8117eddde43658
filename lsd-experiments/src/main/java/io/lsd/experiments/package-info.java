/**
 * What {@code lsd bench} runs. Each package below is a kind of experiment; this one draws their
 * charts.
 */
@NullMarked
package io.lsd.experiments;

import org.jspecify.annotations.NullMarked;
