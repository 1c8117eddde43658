/**
 * The client library's entry point: {@link io.lsd.client.Lsd#connect}. The packages below this one
 * are internal.
 */
@NullMarked
package io.lsd.client;

import org.jspecify.annotations.NullMarked;
