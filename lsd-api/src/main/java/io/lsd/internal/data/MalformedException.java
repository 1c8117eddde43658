package io.lsd.internal.data;

/** Bytes that are not the encoding they claim to be. */
public final class MalformedException extends IllegalArgumentException {
  private static final long serialVersionUID = 1;

  public MalformedException(String message) {
    super(message);
  }
}
