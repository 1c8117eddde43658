/** Shows a cluster's history: how it stands, and its commits. */
@NullMarked
package io.lsd.tools.history;

import org.jspecify.annotations.NullMarked;
