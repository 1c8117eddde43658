/** Reading text that a person may have written or saved again. */
@NullMarked
package io.lsd.tools.text;

import org.jspecify.annotations.NullMarked;
