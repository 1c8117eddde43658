/**
 * Keys and values in the encodings that travel and are stored. Internal: public only so that the
 * other modules can use it, and free to change in any release.
 */
@NullMarked
package io.lsd.internal.data;

import org.jspecify.annotations.NullMarked;
