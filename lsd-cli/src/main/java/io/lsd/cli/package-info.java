/** The {@code lsd} command: options, help and exit codes. The work is done in other modules. */
@NullMarked
package io.lsd.cli;

import org.jspecify.annotations.NullMarked;
