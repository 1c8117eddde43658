/**
 * Procedures as data: the steps that a body took once, which are taken again on a real transaction
 * with each call's arguments.
 */
@NullMarked
package io.lsd.internal.procedure;

import org.jspecify.annotations.NullMarked;
