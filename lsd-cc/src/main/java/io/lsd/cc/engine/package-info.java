/**
 * The paper's four protocols. They share one commit path, and differ only in when a future resolves
 * and in how an observation is protected.
 */
@NullMarked
package io.lsd.cc.engine;

import org.jspecify.annotations.NullMarked;
