package io.lsd.client.connection;

import java.io.IOException;

/** Client and server are set up differently, so trying again will not help. */
public class MismatchException extends IOException {
  private static final long serialVersionUID = 1;

  public MismatchException(String message) {
    super(message);
  }
}
