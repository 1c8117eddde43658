package io.lsd.client.routing;

import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import java.io.IOException;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** A partition as the client expects to find it. */
public interface Target {
  int index();

  Credentials credentials();

  default boolean isReplicated() {
    return false;
  }

  /** Opens the connection, and makes sure that it leads to this partition. */
  void open(Connection connection) throws IOException, TException;

  /** The partition has failed or is slow to answer, so it may be elsewhere by now. */
  default void suspect() {}

  /** Why it does not answer, given the last error on the way to it. */
  default @Nullable String explain(@Nullable String lastError) {
    return lastError;
  }
}
