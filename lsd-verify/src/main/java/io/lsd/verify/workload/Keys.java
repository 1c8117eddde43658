package io.lsd.verify.workload;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The keys that a workload's numbers stand for. The negative ones share a group. The others are
 * spread over the partitions, unless all are to be together.
 */
public final class Keys {
  /** The first part of every key or group that a workload uses. */
  public static final String PREFIX = "lsd-verify";

  private final String name;
  private final boolean together;
  private final Group group;

  Keys(String name, boolean together) {
    this.name = name;
    this.together = together;
    this.group = Group.of(PREFIX, name);
  }

  Key key(int number) {
    return together || number < 0 ? group.key(number) : Key.of(PREFIX, name, number);
  }

  /** The future key for a number that will not be negative. */
  LazyKey spread(LazyLong number) {
    return together ? grouped(number) : LazyKey.of(PREFIX, name, number);
  }

  /** The future key for a number that will be negative. */
  LazyKey grouped(LazyLong number) {
    return group.lazyKey(number);
  }

  /** A range of numbers that are all negative, or none. */
  KeyRange range(int from, int toExclusive) {
    return KeyRange.between(key(from), from < 0 ? group.key(toExclusive) : key(toExclusive));
  }

  /** The group that holds all the keys, if one does. */
  @Nullable Group onlyGroup() {
    return together ? group : null;
  }

  /** The number that a workload's key stands for. */
  public static int number(Key key) {
    List<Object> parts = key.parts();
    return ((Long) parts.get(parts.size() - 1)).intValue();
  }
}
