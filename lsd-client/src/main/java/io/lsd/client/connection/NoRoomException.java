package io.lsd.client.connection;

import java.io.IOException;

/** The server has as many connections as it can take. It may have room later. */
public final class NoRoomException extends IOException {
  private static final long serialVersionUID = 1;

  NoRoomException(String message) {
    super(message);
  }
}
