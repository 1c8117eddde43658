package io.lsd.internal.mapping;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.internal.data.Limit;
import io.lsd.internal.data.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where a conversion is, such as {@code Order.lines[2].count}, and the errors that name it. */
final class Place {
  /** A long path is shown by this many steps from each end. */
  private static final int STEPS_SHOWN = 6;

  private record MapKey(String name) {}

  private final @Nullable Place parent;

  /** Becomes text only for an error. */
  private final Object step;

  private final int depth;

  private Place(@Nullable Place parent, Object step) {
    this.parent = parent;
    this.step = step;
    this.depth = parent == null ? 0 : parent.depth + 1;
  }

  static Place root(String name) {
    return new Place(null, name);
  }

  Place field(String name) {
    return new Place(this, name);
  }

  Place element(int index) {
    return new Place(this, index);
  }

  Place entry(String key) {
    return new Place(this, new MapKey(key));
  }

  /** The number of lists and records around this place. */
  int depth() {
    return depth;
  }

  /** The object that is here, which must be of this type. */
  <T> T expect(Class<T> type, @Nullable Object source) {
    if (source == null) {
      throw cannotStore("it is null; a component that may be missing must be an empty Optional");
    }
    if (!type.isInstance(source)) {
      throw cannotStore("it is a " + source.getClass().getName() + ", not a " + type.getName());
    }
    return type.cast(source);
  }

  /** Refuses a list or record here if that is too deep, which also ends every cycle. */
  void checkDepth() {
    if (depth >= Limits.NESTING_DEPTH) {
      throw new LimitExceededException(
          storeMessage(
              "it exceeds the limit of "
                  + Limits.NESTING_DEPTH
                  + " levels of lists and records, or contains itself"));
    }
  }

  /** Refuses a list or record here before all its members have been converted and kept. */
  void checkSize(long bytesSoFar) {
    try {
      Limit.VALUE_BYTES.check(bytesSoFar);
    } catch (LimitExceededException e) {
      throw new LimitExceededException(storeMessage(e.getMessage() + " or more"));
    }
  }

  /** Runs a step that knows no places, and adds this one to its error. */
  <T> T storing(Supplier<T> conversion) {
    try {
      return conversion.get();
    } catch (IllegalArgumentException e) {
      throw cannotStore(e.getMessage());
    } catch (LimitExceededException e) {
      throw new LimitExceededException(storeMessage(e.getMessage()));
    }
  }

  /** The same for reading. */
  <T> T reading(Supplier<T> conversion) {
    try {
      return conversion.get();
    } catch (EvaluationException e) {
      throw cannotRead(e.getMessage());
    }
  }

  IllegalArgumentException cannotStore(@Nullable String reason) {
    return new IllegalArgumentException(storeMessage(reason));
  }

  EvaluationException cannotRead(@Nullable String reason) {
    return new EvaluationException("cannot read " + this + ": " + reason);
  }

  /** For a type that is wrong in both directions, whatever the data. */
  IllegalArgumentException unsupported(String reason) {
    return new IllegalArgumentException("cannot store or read " + this + ": " + reason);
  }

  private String storeMessage(@Nullable String reason) {
    return "cannot store " + this + ": " + reason;
  }

  @Override
  public String toString() {
    Deque<String> path = new ArrayDeque<>();
    for (Place place = this; place != null; place = place.parent) {
      path.push(place.lastStep());
    }
    List<String> steps = List.copyOf(path);
    return steps.size() <= 2 * STEPS_SHOWN
        ? String.join("", steps)
        : String.join("", steps.subList(0, STEPS_SHOWN))
            + " ... "
            + String.join("", steps.subList(steps.size() - STEPS_SHOWN, steps.size()));
  }

  private String lastStep() {
    if (step instanceof MapKey key) {
      return "[" + Text.excerpt(key.name()) + "]";
    }
    return step instanceof Integer ? "[" + step + "]" : (parent == null ? "" : ".") + step;
  }
}
