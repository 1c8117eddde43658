package io.lsd.raft.log;

import io.lsd.server.rocks.ReplicaLog;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.annotation.Target;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.thirdparty.com.google.protobuf.ByteString;

/**
 * What can still be read of a stopped replica's Raft log. Unlike {@link Applier}, it goes on after
 * a gap, and takes the entries that were never committed too: no replica can tell them alone.
 *
 * @param mark {@link DurablePosition#NOTHING} if the member's file is lost
 */
public record SalvagedLog(ReplicaFolder folder, DurablePosition mark) implements ReplicaLog {
  @Override
  public Path store() {
    // The replica's folder stands in for a store that is gone: it has no table file.
    return Stream.of(folder.replacement(), folder.repaired(), folder.store())
        .filter(Files::isDirectory)
        .findFirst()
        .orElse(folder.root());
  }

  @Override
  public void check() throws IOException {
    ReplicaCheck.run(folder, mark);
  }

  @Override
  public void replay(Target copy, Consumer<String> warnings) throws IOException {
    Position stored = Position.decode(copy.record(Position.RECORD));
    List<Segment> segments =
        Files.exists(folder.replacement()) || !Files.isDirectory(folder.log())
            ? List.of()
            : Segment.in(folder.log());
    Replay replay = new Replay(copy, stored, firstToReplay(segments, stored), warnings);
    boolean unreadableEnd = false;
    try {
      for (Segment segment : segments) {
        unreadableEnd = segment.salvage(replay::apply);
      }
    } catch (UncheckedIOException failure) {
      throw failure.getCause();
    }
    if (unreadableEnd) {
      warnings.accept("the end of the Raft log is torn or damaged, and is left out");
    }
    long committed = Math.max(mark.index(), stored.index());
    warnings.accept(
        "this copy ends in term %d at entry %d%s"
            .formatted(
                replay.term,
                replay.index,
                replay.index > committed
                    ? "; its last %d may never have been committed, and are included"
                        .formatted(replay.index - committed)
                    : ""));
  }

  /**
   * Entries that the store has had make up for its damage. They can be applied again only if all
   * are there from that one to the store's last, or they would bring old values back.
   */
  private static long firstToReplay(List<Segment> segments, Position stored) throws IOException {
    long[] run = {Long.MIN_VALUE, Long.MIN_VALUE};
    for (Segment segment : segments) {
      if (segment.first() <= stored.index()) {
        segment.salvage(
            entry -> {
              if (entry.getIndex() <= stored.index()) {
                run[0] = entry.getIndex() == run[1] + 1 ? run[0] : entry.getIndex();
                run[1] = entry.getIndex();
              }
            });
      }
    }
    return run[1] == stored.index() ? run[0] : stored.index() + 1;
  }

  /** Writes each series that is whole. */
  private static final class Replay {
    private final Target copy;
    private final Position stored;
    private final long first;
    private final Consumer<String> warnings;
    private final List<ByteString> series = new ArrayList<>();
    private long term;
    private long index;

    /** Whether the series under way is known from its first piece on. */
    private boolean whole;

    Replay(Target copy, Position stored, long first, Consumer<String> warnings) {
      this.copy = copy;
      this.stored = stored;
      this.first = first;
      this.warnings = warnings;
      term = stored.term();
      index = stored.index();
    }

    void apply(LogEntryProto entry) {
      if (entry.getIndex() < first) {
        return;
      }
      if (entry.getIndex() > index + 1) {
        warnings.accept(
            "entries %d to %d of the Raft log cannot be read, so their commits and those of the next entry may be missing; later ones are included, though they may have built on those"
                .formatted(index + 1, entry.getIndex() - 1));
        whole = false;
      }
      index = entry.getIndex();
      term = entry.getTerm();
      if (entry.hasStateMachineLogEntry()) {
        add(Piece.decode(entry.getStateMachineLogEntry().getLogData()));
      }
    }

    private void add(Piece piece) {
      // A term begins with a series, and the store's position is never inside one.
      if (piece.number() == 0
          || (piece.term() == stored.term() && piece.number() == stored.nextPiece())) {
        series.clear();
        whole = true;
      }
      series.add(piece.content());
      if (piece.last()) {
        if (whole) {
          write();
        }
        series.clear();
        whole = true;
      }
    }

    private void write() {
      try {
        copy.write(changes -> ChangeSeries.read(series, changes));
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
  }
}
