/** The one load that bypasses the client library, to find what the server alone can take. */
@NullMarked
package io.lsd.experiments.wire;

import org.jspecify.annotations.NullMarked;
