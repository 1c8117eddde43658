/**
 * Faults for a replicated cluster of real processes: signals, torn logs, and a network of loopback
 * relays that can be cut.
 */
@NullMarked
package io.lsd.verify.members;

import org.jspecify.annotations.NullMarked;
