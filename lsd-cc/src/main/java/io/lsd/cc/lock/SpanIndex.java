package io.lsd.cc.lock;

import static java.util.Objects.requireNonNull;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Locks, found by the spans or keys that they overlap: a treap by start, in which each subtree
 * knows how far it reaches. A lock is sorted in only when a search comes, so locks on keys cost
 * next to nothing here while nobody locks a range.
 */
final class SpanIndex {
  /** A lock's place in the index. */
  static final class Entry {
    private final Lock lock;
    private final long serial;
    private byte[] from = {};
    private byte[] to = from;

    /** Its position among the unsorted entries, or -1 once it is in the tree. */
    private int unsortedAt;

    private @Nullable Entry left;
    private @Nullable Entry right;

    /** Of this subtree: the entry that ends last, and the one of any other holder that does. */
    private Entry furthest = this;

    private @Nullable Entry furthestOfOthers;
    private Holder oldest;

    private Entry(Lock lock, long serial, int unsortedAt) {
      this.lock = lock;
      this.serial = serial;
      this.unsortedAt = unsortedAt;
      this.oldest = lock.holder;
    }

    /** Scattered, yet the same in each run of a simulation. */
    private long priority() {
      return new SplittableRandom(serial).nextLong();
    }

    private boolean isBefore(Entry other) {
      int order = Arrays.compareUnsigned(from, other.from);
      return order != 0 ? order < 0 : serial < other.serial;
    }

    private Entry over(@Nullable Entry newLeft, @Nullable Entry newRight) {
      left = newLeft;
      right = newRight;
      furthest = this;
      furthestOfOthers = null;
      oldest = lock.holder;
      include(left);
      include(right);
      return this;
    }

    private void include(@Nullable Entry child) {
      if (child != null) {
        reach(child.furthest);
        if (child.furthestOfOthers != null) {
          reach(child.furthestOfOthers);
        }
        oldest = child.oldest.isOlderThan(oldest) ? child.oldest : oldest;
      }
    }

    private void reach(Entry entry) {
      boolean sameHolder = entry.lock.holder.equals(furthest.lock.holder);
      if (entry.endsAfter(furthest.to)) {
        furthestOfOthers = sameHolder ? furthestOfOthers : furthest;
        furthest = entry;
      } else if (!sameHolder
          && (furthestOfOthers == null || entry.endsAfter(furthestOfOthers.to))) {
        furthestOfOthers = entry;
      }
    }

    private boolean endsAfter(byte[] bound) {
      return Arrays.compareUnsigned(to, bound) > 0;
    }
  }

  /** Whose locks a search is for, as seen from one holder. */
  enum Whose {
    ANYONE,
    OTHERS,
    OLDER
  }

  private final List<Entry> unsorted = new ArrayList<>();
  private @Nullable Entry root;
  private long serials;
  private int size;

  int size() {
    return size;
  }

  /** The lock's claim must not change until it is removed. */
  Entry add(Lock lock) {
    Entry entry = new Entry(lock, serials++, unsorted.size());
    unsorted.add(entry);
    size++;
    return entry;
  }

  void remove(Entry entry) {
    size--;
    if (entry.unsortedAt < 0) {
      root = without(requireNonNull(root), entry);
      return;
    }
    Entry last = unsorted.remove(unsorted.size() - 1);
    if (!last.equals(entry)) {
      last.unsortedAt = entry.unsortedAt;
      unsorted.set(last.unsortedAt, last);
    }
  }

  /** The first lock that overlaps the claim and that {@code stop} accepts, or null. */
  @Nullable Lock find(Claim claim, Holder holder, Whose whose, Predicate<Lock> stop) {
    if (size == 0) {
      return null;
    }
    sort();
    return new Search(claim.span(), holder, whose, stop).in(root);
  }

  void forEachOverlapping(Span span, Consumer<Lock> action) {
    sort();
    if (root != null) {
      Predicate<Lock> stop =
          lock -> {
            action.accept(lock);
            return false;
          };
      new Search(span, root.oldest, Whose.ANYONE, stop).in(root);
    }
  }

  private record Search(Span span, Holder holder, Whose whose, Predicate<Lock> stop) {
    @Nullable Lock in(@Nullable Entry node) {
      if (node == null || (whose == Whose.OLDER && !node.oldest.isOlderThan(holder))) {
        return null;
      }
      boolean skipsOwn = whose != Whose.ANYONE && node.furthest.lock.holder.equals(holder);
      Entry furthest = skipsOwn ? node.furthestOfOthers : node.furthest;
      if (furthest == null || !furthest.endsAfter(span.from())) {
        return null;
      }
      Lock found = in(node.left);
      if (found != null || Arrays.compareUnsigned(node.from, span.to()) >= 0) {
        return found;
      }
      return node.endsAfter(span.from()) && wants(node.lock.holder) && stop.test(node.lock)
          ? node.lock
          : in(node.right);
    }

    private boolean wants(Holder other) {
      return whose == Whose.OLDER
          ? other.isOlderThan(holder)
          : whose == Whose.ANYONE || !other.equals(holder);
    }
  }

  /**
   * Gives each range that contains any of the sorted keys once, with the one of them that its scan
   * meets first.
   */
  void forEachContaining(List<EncodedKey> keys, BiConsumer<Lock, EncodedKey> action) {
    sort();
    forEachContaining(root, keys, 0, action);
  }

  /** The keys before {@code least} are before every range of this subtree. */
  private static void forEachContaining(
      @Nullable Entry node, List<EncodedKey> keys, int least, BiConsumer<Lock, EncodedKey> action) {
    if (node == null || least == keys.size() || !node.furthest.endsAfter(keys.get(least).bytes())) {
      return;
    }
    forEachContaining(node.left, keys, least, action);
    int first = firstFrom(keys, least, node.from);
    if (first < keys.size() && node.endsAfter(keys.get(first).bytes())) {
      boolean descending = node.lock.span().descending();
      action.accept(node.lock, keys.get(descending ? firstFrom(keys, first, node.to) - 1 : first));
    }
    forEachContaining(node.right, keys, first, action);
  }

  private static int firstFrom(List<EncodedKey> keys, int least, byte[] bound) {
    int low = least;
    int high = keys.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (Arrays.compareUnsigned(keys.get(middle).bytes(), bound) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** All the locks, in the order in which they were added. */
  List<Lock> locks() {
    List<Entry> entries = new ArrayList<>(unsorted);
    collect(root, entries);
    return entries.stream()
        .sorted(Comparator.comparingLong(entry -> entry.serial))
        .map(entry -> entry.lock)
        .toList();
  }

  private static void collect(@Nullable Entry node, List<Entry> entries) {
    if (node != null) {
      entries.add(node);
      collect(node.left, entries);
      collect(node.right, entries);
    }
  }

  private void sort() {
    for (Entry entry : unsorted) {
      Span span = entry.lock.claim.span();
      entry.from = span.from();
      entry.to = span.to();
      entry.unsortedAt = -1;
      root = with(root, entry);
    }
    unsorted.clear();
  }

  private static Entry with(@Nullable Entry node, Entry entry) {
    if (node == null) {
      return entry;
    }
    boolean before = entry.isBefore(node);
    Entry child = with(before ? node.left : node.right, entry);
    boolean rises = child.equals(entry) && child.priority() > node.priority();
    if (before) {
      return rises
          ? child.over(child.left, node.over(child.right, node.right))
          : node.over(child, node.right);
    }
    return rises
        ? child.over(node.over(node.left, child.left), child.right)
        : node.over(node.left, child);
  }

  private static @Nullable Entry without(Entry node, Entry entry) {
    if (node.equals(entry)) {
      return join(node.left, node.right);
    }
    return entry.isBefore(node)
        ? node.over(without(requireNonNull(node.left), entry), node.right)
        : node.over(node.left, without(requireNonNull(node.right), entry));
  }

  private static @Nullable Entry join(@Nullable Entry left, @Nullable Entry right) {
    if (left == null || right == null) {
      return left == null ? right : left;
    }
    return left.priority() > right.priority()
        ? left.over(left.left, join(left.right, right))
        : right.over(join(left, right.left), right.right);
  }
}
