package io.lsd.tools.shell;

import io.lsd.api.Database;
import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LsdException;
import io.lsd.api.ReadTransaction;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the prefix that was meant when a scan lists nothing. A prefix matches only whole parts, and
 * either keys of one group or keys with none, so {@code shop} misses {@code shop:7/stock}.
 */
final class NearbyKeys {
  private static final int LONGEST_GROUP = 4;

  private NearbyKeys() {}

  /** As it would be typed. It reads a snapshot of its own, so no transaction observes more. */
  static Optional<String> suggestion(Database db, Key prefix) {
    Optional<Group> group = prefix.group();
    if (group.isPresent() && group.get().isPinned()) {
      return Optional.empty();
    }
    List<Object> parts =
        Stream.concat(group.map(Group::parts).orElse(List.of()).stream(), prefix.parts().stream())
            .toList();
    try {
      return db.snapshot(
          view ->
              readings(parts)
                  .flatMap(start -> next(view, start))
                  .filter(found -> resembles(found, prefix))
                  .map(found -> shortened(found, prefix))
                  .filter(suggestion -> !suggestion.equals(Literals.key(prefix)))
                  .findFirst());
    } catch (LsdException | IllegalArgumentException | IllegalStateException unavailable) {
      // The scan itself has succeeded.
      return Optional.empty();
    }
  }

  /** The keys with these parts, of which none, one or more are the group's. */
  private static Stream<Key> readings(List<Object> parts) {
    return IntStream.rangeClosed(0, Math.min(parts.size(), LONGEST_GROUP))
        .mapToObj(
            split ->
                split == 0
                    ? Key.of(parts.toArray())
                    : Group.of(parts.subList(0, split).toArray())
                        .key(parts.subList(split, parts.size()).toArray()));
  }

  private static Stream<Key> next(ReadTransaction view, Key start) {
    return view.get(start).isPresent()
        ? Stream.of(start)
        : view.scan(KeyRange.all().after(start), 1).stream().map(Entry::key);
  }

  /** A word may be unfinished, but order:4 is no beginning of order:42. */
  private static boolean resembles(Key found, Key prefix) {
    String typed = flat(prefix);
    return flat(found).startsWith(typed.matches(".*\\d:") ? typed : typed.replaceFirst(":$", ""));
  }

  /** The parts of the group and the key alike, each followed by a colon. */
  private static String flat(Key key) {
    return Literals.key(key).replaceFirst("/\\(\\)$", "").replace('/', ':') + ":";
  }

  /** The key's group, or as many of its parts as were typed. */
  private static String shortened(Key found, Key prefix) {
    Optional<Group> group = found.group();
    int typed = prefix.group().map(each -> each.parts().size()).orElse(0) + prefix.parts().size();
    int kept = Math.max(0, typed - group.map(each -> each.parts().size()).orElse(0));
    Object[] parts = found.parts().stream().limit(kept).toArray();
    return Literals.key(group.isPresent() ? group.get().key(parts) : Key.of(parts))
        .replaceFirst("/\\(\\)$", "/");
  }
}
