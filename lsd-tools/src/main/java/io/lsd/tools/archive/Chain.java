package io.lsd.tools.archive;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Logs that have no gap between them, and the bases that they can be replayed over. Another chain
 * begins where the cluster's history did not go on from the end of the last.
 *
 * @param stamp names its logs
 * @param bases oldest first; none only while the first is copied, and never in an index
 */
record Chain(String stamp, List<Start> bases, Position end) {
  /**
   * A place between two logs.
   *
   * @param log the number of the one after it
   * @param bytes of all logs before it, pruned ones too
   */
  record Position(long log, long bytes, Mark mark) {
    Position after(LogFile.Summary next) {
      return new Position(log + 1, bytes + next.bytes(), next.end());
    }

    void writeTo(DataOutput out) throws IOException {
      out.writeLong(log);
      out.writeLong(bytes);
      mark.writeTo(out);
    }

    static Position readFrom(DataInput in) throws IOException {
      return new Position(in.readLong(), in.readLong(), Mark.readFrom(in));
    }
  }

  /**
   * A base, from which a restore can start.
   *
   * @param replay from before its first page was read
   * @param exact it is right once all commits through this time are replayed
   * @param date none of those commits has a later one
   */
  record Start(String file, long bytes, Position replay, Instant exact, Instant date) {}

  Start newest() {
    return bases.get(bases.size() - 1);
  }

  String log(long number) {
    return Format.log(stamp, number);
  }

  Stream<String> files() {
    return Stream.concat(
        bases.stream().map(Start::file),
        LongStream.range(bases.get(0).replay().log(), end.log()).mapToObj(this::log));
  }

  Chain with(LogFile.Summary next) {
    return new Chain(stamp, bases, end.after(next));
  }

  Chain with(Start base) {
    return new Chain(stamp, Stream.concat(bases.stream(), Stream.of(base)).toList(), end);
  }

  Chain from(int base) {
    return new Chain(stamp, bases.subList(base, bases.size()), end);
  }

  void writeTo(DataOutput out) throws IOException {
    out.writeUTF(stamp);
    out.writeInt(bases.size());
    for (Start base : bases) {
      out.writeUTF(base.file());
      out.writeLong(base.bytes());
      base.replay().writeTo(out);
      Mark.write(out, base.exact());
      Mark.write(out, base.date());
    }
    end.writeTo(out);
  }

  static Chain readFrom(DataInput in) throws IOException {
    String stamp = in.readUTF();
    List<Start> bases = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      bases.add(
          new Start(
              in.readUTF(),
              in.readLong(),
              Position.readFrom(in),
              Mark.readInstant(in),
              Mark.readInstant(in)));
    }
    return new Chain(stamp, bases, Position.readFrom(in));
  }
}
