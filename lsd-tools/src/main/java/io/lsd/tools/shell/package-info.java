/** The shell: a small language for keys, values, futures and transactions, and its prompt. */
@NullMarked
package io.lsd.tools.shell;

import org.jspecify.annotations.NullMarked;
