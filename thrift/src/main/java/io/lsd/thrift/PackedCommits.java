package io.lsd.thrift;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.expr.Program;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The usual commit as one string of bytes: a small one, with no participant and no directive. As
 * Thrift structs it takes a dozen objects on each side, and more time than the commit itself.
 */
final class PackedCommits {
  private static final int MOST_BYTES = 32 << 10;

  /** The bits of a commit's options. */
  private static final int LOCKING = 1;

  private static final int RIDES = 2;
  private static final int TIMED = 4;

  /** A written key is looked for among this many of the keys that were read. */
  private static final int SEARCHED_KEYS = 64;

  private PackedCommits() {}

  static boolean fits(Request.Commit commit) {
    for (Footprint.Write write : commit.footprint().writes()) {
      if (write.directive() != null || write.value() < 0) {
        return false;
      }
    }
    return commit.participants().isEmpty() && commit.footprint().weightBytes() <= MOST_BYTES;
  }

  static byte[] encode(Request.Commit commit) {
    Footprint footprint = commit.footprint();
    List<EncodedKey> futures = footprint.program().futures();
    int items = futures.size() + footprint.reads().size() + footprint.writes().size();
    ByteWriter out = new ByteWriter(64 + (int) footprint.program().codeBytes() + 24 * items);
    putHead(out, commit);
    putFootprint(out, footprint);
    return out.finish();
  }

  static void putHead(ByteWriter out, Request.Commit commit) {
    TransactionId id = commit.context().id();
    out.putLong(id.startMillis()).putLong(id.client()).putLong(id.number()).putCount(id.attempt());
    out.putLong(commit.context().ticket())
        .put(
            (commit.context().locking() ? LOCKING : 0)
                | (commit.rides() ? RIDES : 0)
                | (commit.time() == 0 ? 0 : TIMED));
    if (commit.time() != 0) {
      out.putLong(commit.time());
    }
    out.putCount(commit.id().home()).putLong(commit.id().session()).putLong(commit.id().sequence());
  }

  /** Leaves out the directives. */
  static void putFootprint(ByteWriter out, Footprint footprint) {
    List<EncodedKey> futures = footprint.program().futures();
    out.putCount(footprint.elsewhere().keys()).putCount(footprint.elsewhere().bytes());
    out.putSized(footprint.program().code()).putCount(futures.size());
    for (EncodedKey key : futures) {
      out.putSized(key.bytes());
    }
    out.putCount(footprint.reads().size());
    for (Footprint.Read read : footprint.reads()) {
      out.putSized(read.key().bytes()).putLong(read.version());
    }
    out.putCount(footprint.conditions().size());
    for (Footprint.Answered asked : footprint.conditions()) {
      out.putCount(asked.condition()).put(asked.answer() ? 1 : 0);
    }
    out.putCount(footprint.requirements().size());
    for (Footprint.Requirement need : footprint.requirements()) {
      out.putCount(need.condition()).putCount(need.detail() + 1);
      out.putSized(need.label().getBytes(UTF_8));
    }
    out.putCount(footprint.writes().size());
    for (Footprint.Write write : footprint.writes()) {
      putWrite(out, write, futures);
    }
  }

  private static void putWrite(ByteWriter out, Footprint.Write write, List<EncodedKey> futures) {
    int place = Math.min(futures.size(), SEARCHED_KEYS);
    while (place > 0 && !futures.get(place - 1).equals(write.key())) {
      place--;
    }
    out.putCount(place);
    if (place == 0) {
      out.putSized(write.key().bytes());
    }
    out.putCount(write.value()).putCount(write.holes().size());
    for (Footprint.Hole hole : write.holes()) {
      out.putCount(hole.part()).putSized(hole.suffix().bytes());
    }
  }

  static Request.Commit decode(ByteBuffer packed) {
    ByteReader in = reader(packed);
    Head head = getHead(in);
    Footprint footprint = getFootprint(in);
    in.expectEnd();
    return new Request.Commit(head.context, head.id, footprint, List.of(), head.rides, head.time);
  }

  static ByteReader reader(ByteBuffer packed) {
    int from = packed.arrayOffset() + packed.position();
    return new ByteReader(packed.array(), from, from + packed.remaining());
  }

  /** What a commit has beside its transaction. */
  record Head(Context context, CommitId id, boolean rides, long time) {}

  static Head getHead(ByteReader in) {
    TransactionId id = new TransactionId(in.getLong(), in.getLong(), in.getLong(), in.getCount());
    long ticket = in.getLong();
    int options = in.get();
    long time = (options & TIMED) == 0 ? 0 : in.getLong();
    Context context = new Context(id, ticket, (options & LOCKING) != 0);
    CommitId commit = new CommitId(in.getCount(), in.getLong(), in.getLong());
    return new Head(context, commit, (options & RIDES) != 0, time);
  }

  /** Lists grow with what is read, never with what a count claims. */
  static Footprint getFootprint(ByteReader in) {
    Usage elsewhere = new Usage(in.getCount(), in.getCount());
    byte[] code = in.getSized();
    List<EncodedKey> futures = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      futures.add(EncodedKey.decode(in.getSized()));
    }
    List<Footprint.Read> reads = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      reads.add(new Footprint.Read(EncodedKey.decode(in.getSized()), in.getLong()));
    }
    List<Footprint.Answered> conditions = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      conditions.add(new Footprint.Answered(in.getCount(), in.get() != 0));
    }
    List<Footprint.Requirement> requirements = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      int condition = in.getCount();
      int detail = in.getCount() - 1;
      requirements.add(
          new Footprint.Requirement(condition, new String(in.getSized(), UTF_8), detail));
    }
    List<Footprint.Write> writes = new ArrayList<>();
    for (int left = in.getCount(); left > 0; left--) {
      writes.add(getWrite(in, futures));
    }
    return new Footprint(
        Program.decode(code, futures), reads, conditions, requirements, writes, elsewhere);
  }

  private static Footprint.Write getWrite(ByteReader in, List<EncodedKey> futures) {
    int place = in.getCount();
    if (place > futures.size()) {
      throw new MalformedException("a write names a future that is not there");
    }
    EncodedKey key = place == 0 ? EncodedKey.decode(in.getSized()) : futures.get(place - 1);
    int value = in.getCount();
    int left = in.getCount();
    List<Footprint.Hole> holes = left == 0 ? List.of() : new ArrayList<>(1);
    for (; left > 0; left--) {
      holes.add(new Footprint.Hole(in.getCount(), EncodedKey.decode(in.getSized())));
    }
    return new Footprint.Write(key, holes, value);
  }
}
