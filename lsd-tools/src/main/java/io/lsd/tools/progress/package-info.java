/** The progress bar of every command that takes long. */
@NullMarked
package io.lsd.tools.progress;

import org.jspecify.annotations.NullMarked;
