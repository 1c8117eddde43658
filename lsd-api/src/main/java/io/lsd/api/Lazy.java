package io.lsd.api;

/**
 * A future: an immutable expression over keys that the store evaluates at commit. It belongs to the
 * transaction whose reads it contains.
 *
 * <p>Arithmetic is exact. Absence, of a key, a field or an element, passes through {@code write},
 * {@code choose}, {@code exists} and {@code orElse}. Any other use of it, overflow, division by
 * zero or a wrong type is an {@link EvaluationException}, and nothing is written.
 *
 * <p><b>Do not join a future to a string with {@code +}.</b> Before the commit its {@code toString}
 * is a placeholder, so {@code Key.of("order-" + id)} is the same key, {@code order-future(add)},
 * for every order. Write {@code LazyKey.of("order", id)} for a key, and {@code
 * LazyString.of("order-").concat(id.toText())} for a text. After the commit a future prints its
 * value.
 *
 * @param <T> the type that it resolves to
 */
public interface Lazy<T> {
  /**
   * The value that the commit used. This works for any future of a committed transaction, also one
   * built afterwards, and sends nothing.
   *
   * @throws IllegalStateException before the commit; {@link Transaction#resolve} works there
   * @throws EvaluationException if it is absent or cannot be evaluated
   */
  T get();
}
