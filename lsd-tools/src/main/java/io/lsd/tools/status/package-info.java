/** What {@code lsd status} shows: two samples of every partition, as text or JSON. */
@NullMarked
package io.lsd.tools.status;

import org.jspecify.annotations.NullMarked;
