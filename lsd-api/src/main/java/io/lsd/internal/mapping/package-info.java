/**
 * Converts Java records and their components to values and back. Internal: public only so that the
 * API can use it. The stored forms are kept, but the classes are free to change in any release.
 */
@NullMarked
package io.lsd.internal.mapping;

import org.jspecify.annotations.NullMarked;
