package io.lsd.api;

/**
 * A key and its value, as a scan found them.
 *
 * @param key the key
 * @param value its value
 */
public record Entry(Key key, Value value) {}
