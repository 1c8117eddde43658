package io.lsd.client.connection;

/** What was taken for the server of one partition is a member of a replicated cluster. */
public final class ReplicatedException extends ReplacedException {
  private static final long serialVersionUID = 1;

  ReplicatedException() {
    super("the server there is a member of a replicated cluster");
  }
}
