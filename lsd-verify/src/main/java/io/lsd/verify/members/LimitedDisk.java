package io.lsd.verify.members;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The real disk, made full for one process by a limit of 0 on the size of its files. It can then
 * create, rename and delete them, but write to none, nor to its log. It gets no warning.
 */
final class LimitedDisk implements Disk {
  private final Scratch scratch;
  private final String usualLimit;
  private @Nullable Child limited;

  private LimitedDisk(Scratch scratch, String usualLimit) {
    this.scratch = scratch;
    this.usualLimit = usualLimit;
  }

  /** Null if the system has no {@code prlimit}. */
  static @Nullable LimitedDisk create(Scratch scratch) {
    try {
      Child query = prlimit(scratch, "--fsize", "--output=SOFT", "--noheadings");
      return query.awaitExit() == 0 ? new LimitedDisk(scratch, query.output().strip()) : null;
    } catch (UncheckedIOException missing) {
      return null;
    }
  }

  @Override
  public void fill(Child member, boolean nearly) {
    limited = member;
    limit(member, "0");
  }

  @Override
  public void makeRoom() {
    if (limited != null) {
      limit(limited, usualLimit);
      limited = null;
    }
  }

  private void limit(Child member, String bytes) {
    if (member.isAlive()) {
      Child command = prlimit(scratch, "--pid=" + member.pid(), "--fsize=" + bytes + ":");
      if (command.awaitExit() != 0 && ProcessHandle.of(member.pid()).isPresent()) {
        throw command.failure("failed");
      }
    }
  }

  private static Child prlimit(Scratch scratch, String... options) {
    ProcessBuilder command = new ProcessBuilder("prlimit");
    command.command().addAll(List.of(options));
    // It would translate "unlimited".
    command.environment().put("LC_ALL", "C");
    return scratch.start("prlimit", command, "KILL");
  }
}
