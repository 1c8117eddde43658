package io.lsd.tools.archive;

import io.lsd.cc.history.Results;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;

/** A file with all commits between two marks, in their order. */
final class LogFile implements Closeable {
  /** Takes the commits of a log. */
  interface Visitor {
    void accept(LoggedCommit commit) throws IOException;
  }

  /** How a log that has been written or read ends, and its size. */
  record Summary(Mark end, long bytes) {}

  private final FileOutput out;

  /** Begins to write one. */
  LogFile(Path file, Mark start) throws IOException {
    out = new FileOutput(file);
    start.writeTo(out.data);
  }

  void add(LoggedCommit commit) throws IOException {
    out.data.writeBoolean(true);
    Mark.write(out.data, commit.time());
    out.data.writeShort(commit.home());
    out.writeSized(commit.results().encode());
  }

  /** Before compression. */
  int contentBytes() {
    return out.data.size();
  }

  Summary publish(Mark end) throws IOException {
    out.data.writeBoolean(false);
    end.writeTo(out.data);
    return new Summary(end, out.publish());
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  /** Reads a log that must begin at that mark. */
  static Summary read(Path file, Mark start, Visitor visitor) throws IOException {
    try (FileInput in = FileInput.open(file)) {
      if (!Mark.readFrom(in.data).isSameAs(start)) {
        throw new DamagedBackupException(file, "does not go on from the file before it");
      }
      while (in.data.readBoolean()) {
        Instant time = Mark.readInstant(in.data);
        int home = in.data.readUnsignedShort();
        visitor.accept(new LoggedCommit(time, home, Results.decode(in.readSized())));
      }
      return new Summary(Mark.readFrom(in.data), in.size());
    }
  }
}
