/** Keys and values as JSON that loses nothing: the form of exports and of the shell's output. */
@NullMarked
package io.lsd.tools.json;

import org.jspecify.annotations.NullMarked;
