/**
 * The lock table, with the paper's condition locks, and wound-wait. Nothing here blocks: a request
 * that must wait is queued and called back.
 */
@NullMarked
package io.lsd.cc.lock;

import org.jspecify.annotations.NullMarked;
