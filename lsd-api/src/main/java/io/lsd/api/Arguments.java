package io.lsd.api;

/** What stands for the arguments of a {@link Procedure} inside its body. */
public interface Arguments {
  /**
   * An argument that a call gives as anything that {@link Value#from} takes. If the body uses it
   * only as one type, as in {@code value("count").asLong()}, a call with another is refused.
   */
  LazyValue value(String name);

  /**
   * An argument that a call gives as a {@link Key}. A key that is made of arguments and constants
   * is known at the call, so reading it observes nothing.
   */
  LazyKey key(String name);
}
