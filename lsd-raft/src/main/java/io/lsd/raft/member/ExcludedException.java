package io.lsd.raft.member;

import io.lsd.api.LsdException;
import io.lsd.raft.roster.Roster;
import io.lsd.server.identity.WrongDirectoryException;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The cluster has no place for this directory: it is empty, an old copy, or a removed member's. */
final class ExcludedException extends IOException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable Roster removal;

  ExcludedException(String finding, @Nullable Roster removal) {
    super(finding);
    this.removal = removal;
  }

  /** The roster without this member, if that is the reason. */
  @Nullable Roster removal() {
    return removal;
  }

  LsdException refusal(Path directory) {
    return new WrongDirectoryException(
        "cannot use the data directory " + directory + ": " + getMessage());
  }
}
