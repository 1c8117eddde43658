package io.lsd.cc;

/**
 * Which transaction a request is for.
 *
 * @param id the attempt
 * @param ticket what the partition answered when it first kept something for this attempt, or 0.
 *     The partition refuses a ticket that it no longer has, which is how lost locks are noticed.
 * @param locking asks an optimistic engine to lock what this request observes
 */
public record Context(TransactionId id, long ticket, boolean locking) {}
