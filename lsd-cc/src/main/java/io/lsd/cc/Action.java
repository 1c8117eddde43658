package io.lsd.cc;

import io.lsd.internal.data.ByteReader;
import io.lsd.internal.data.ByteWriter;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Program;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The transaction that commits with a key's expiry, as the bytes in which it travels and is stored.
 * Its node 0 is "absent", and its future 0 is the last value of whichever key expires.
 */
public final class Action {
  /** Stands for the expiring key among the futures. No value is ever stored under it. */
  public static final EncodedKey HELD = EncodedKey.reserved(new byte[0]);

  /** That of an expiry that only deletes its key: the format, node 0, and three empty lists. */
  public static final Action NOTHING = new Action(new byte[] {1, 3, 0, 1, 0, 0, 0, 0});

  private static final int FORMAT = 1;
  private static final int WRITE = 0;
  private static final int PERSIST = 1;
  private static final int DELETE_RANGE = 2;

  private final byte[] bytes;

  private Action(byte[] bytes) {
    Limit.ACTION_BYTES.check(bytes.length);
    this.bytes = bytes;
  }

  /** The footprint has {@link #HELD} as its first future. Its labels are left out. */
  public static Action of(Footprint footprint) {
    ByteWriter out = new ByteWriter(128).put(FORMAT).putSized(footprint.program().code());
    List<EncodedKey> futures = footprint.program().futures();
    out.putCount(futures.size() - 1);
    futures.subList(1, futures.size()).forEach(key -> out.putSized(key.bytes()));
    out.putCount(footprint.requirements().size());
    footprint.requirements().forEach(requirement -> out.putCount(requirement.condition()));
    out.putCount(footprint.writes().size());
    footprint.writes().forEach(write -> put(out, write));
    return new Action(out.finish());
  }

  private static void put(ByteWriter out, Footprint.Write write) {
    if (write.directive() instanceof Directive.DeleteRange range) {
      out.put(DELETE_RANGE).putSized(range.span().from()).putSized(range.span().to());
      return;
    }
    out.put(write.directive() == null ? WRITE : PERSIST).putSized(write.key().bytes());
    out.putCount(write.value()).putCount(write.holes().size());
    write.holes().forEach(hole -> out.putCount(hole.part()).putSized(hole.suffix().bytes()));
  }

  /** Validates bytes that came from outside, and takes them over. */
  public static Action decode(byte[] bytes) {
    Action action = new Action(bytes);
    action.footprint(HELD, List.of());
    return action;
  }

  /** Takes over bytes that were validated before they were stored. */
  public static Action stored(byte[] bytes) {
    return new Action(bytes);
  }

  /** The encoding itself, which the caller must not change. */
  public byte[] bytes() {
    return bytes;
  }

  /** The transaction that deletes the key and then does this, if the reads are still valid. */
  public Footprint footprint(EncodedKey key, List<Footprint.Read> reads) {
    ByteReader in = new ByteReader(bytes);
    if (in.get() != FORMAT) {
      throw new MalformedException("the action has a format of a later release");
    }
    byte[] code = in.getSized();
    List<EncodedKey> futures = new ArrayList<>(List.of(key));
    for (int left = in.getCount(); left > 0; left--) {
      EncodedKey future = EncodedKey.decode(in.getSized());
      // The action comes after the delete.
      futures.add(future.equals(key) ? HELD : future);
    }
    List<Footprint.Requirement> requirements = new ArrayList<>(0);
    for (int left = in.getCount(); left > 0; left--) {
      requirements.add(new Footprint.Requirement(in.getCount(), ""));
    }
    List<Footprint.Write> writes = new ArrayList<>();
    writes.add(new Footprint.Write(key, List.of(), 0));
    for (int left = in.getCount(); left > 0; left--) {
      writes.add(getWrite(in));
    }
    in.expectEnd();
    Program program = Program.decode(code, futures);
    if (program.size() == 0 || !program.isAbsent(0)) {
      throw new MalformedException("the first node of an action must be the absent value");
    }
    return new Footprint(program, reads, List.of(), requirements, writes, Usage.NONE);
  }

  private static Footprint.Write getWrite(ByteReader in) {
    int kind = in.get();
    if (kind == DELETE_RANGE) {
      Span span = Span.decode(in.getSized(), in.getSized(), false);
      return new Footprint.Write(
          Footprint.Write.NO_KEY, List.of(), 0, new Directive.DeleteRange(span));
    } else if (kind != WRITE && kind != PERSIST) {
      throw new MalformedException("an action has a write of an unknown kind");
    }
    EncodedKey key = EncodedKey.decode(in.getSized());
    int value = in.getCount();
    List<Footprint.Hole> holes = new ArrayList<>(0);
    for (int left = in.getCount(); left > 0; left--) {
      holes.add(new Footprint.Hole(in.getCount(), EncodedKey.decode(in.getSized())));
    }
    return new Footprint.Write(
        key, holes, value, kind == PERSIST ? Directive.Persist.INSTANCE : null);
  }

  /**
   * Refuses an action that touches anything outside the group of the key, or of the future key with
   * that prefix. A key with no group may touch only itself.
   */
  public void checkStaysWith(EncodedKey key, boolean isPrefix) {
    Span allowed = key.isGrouped() ? Span.groupOf(key) : Span.only(isPrefix ? Action.HELD : key);
    Footprint own = footprint(HELD, List.of());
    for (EncodedKey future : own.program().futures()) {
      checkInside(future.isReserved() || allowed.contains(future), future, key);
    }
    for (Footprint.Write write : own.writes().subList(1, own.writes().size())) {
      if (write.directive() instanceof Directive.DeleteRange range) {
        checkInside(allowed.contains(range.span()), range.span(), key);
      } else {
        boolean placed = write.holes().isEmpty() || key.isGrouped();
        checkInside(placed && allowed.contains(write.key()), write.key(), key);
      }
    }
  }

  private static void checkInside(boolean inside, Object touched, EncodedKey key) {
    if (!inside) {
      throw new MalformedException(
          "the action for the expiry of "
              + key
              + " touches "
              + touched
              + ", which is outside that key's group; put both in one Group");
    }
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Action action && Arrays.equals(bytes, action.bytes);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bytes);
  }

  @Override
  public String toString() {
    return "an action of " + bytes.length + " bytes";
  }
}
