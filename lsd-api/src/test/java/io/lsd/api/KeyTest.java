package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.Span;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class KeyTest {
  private static final List<Class<?>> TYPE_ORDER =
      List.of(byte[].class, String.class, Long.class, UUID.class);

  @Provide
  Arbitrary<List<Object>> tuples() {
    return Samples.tuples();
  }

  @Property(seed = "1", tries = 2000)
  void keysSortPartByPart(
      @ForAll("tuples") List<Object> common,
      @ForAll("tuples") List<Object> a,
      @ForAll("tuples") List<Object> b) {
    Key first = Key.of(join(common, a));
    Key second = Key.of(join(common, b));

    assertThat(Integer.signum(first.compareTo(second))).isEqualTo(Integer.signum(compare(a, b)));
    assertThat(first.equals(second)).isEqualTo(compare(a, b) == 0);
  }

  @Property(seed = "2", tries = 500)
  void aKeyGivesBackItsGroupAndItsParts(
      @ForAll("tuples") List<Object> group, @ForAll("tuples") List<Object> parts) {
    EncodedKey original = (EncodedKey) Group.of(group.toArray()).key(parts.toArray());
    Key key = EncodedKey.decode(original.bytes().clone());

    assertThat(key).isEqualTo(original).hasSameHashCodeAs(original);
    assertThat(key.parts().toArray()).isEqualTo(parts.toArray());
    assertThat(key.group().orElseThrow().parts().toArray()).isEqualTo(group.toArray());
  }

  @Property(seed = "3", tries = 2000)
  void aPrefixCoversExactlyTheKeysThatExtendIt(
      @ForAll("tuples") List<Object> prefix, @ForAll("tuples") List<Object> other) {
    Span range = (Span) KeyRange.prefix(Key.of(prefix.toArray()));
    boolean extension =
        other.size() >= prefix.size() && compare(prefix, other.subList(0, prefix.size())) == 0;

    assertThat(range.contains((EncodedKey) Key.of(other.toArray()))).isEqualTo(extension);
    assertThat(range.contains((EncodedKey) Key.of(join(prefix, other)))).isTrue();
    assertThat(range.contains((EncodedKey) Group.of(prefix.toArray()).key(other.toArray())))
        .isFalse();
  }

  @Property(seed = "4", tries = 1000)
  void aScanSplitsItsRangeAtTheKeyThatItReached(
      @ForAll("tuples") List<Object> reached,
      @ForAll("tuples") List<Object> other,
      @ForAll boolean reversed) {
    KeyRange forward = KeyRange.prefix(Key.of());
    Span range = (Span) (reversed ? forward.reversed() : forward);
    EncodedKey last = (EncodedKey) Key.of(reached.toArray());
    EncodedKey key = (EncodedKey) Key.of(other.toArray());
    boolean covered = reversed ? compare(other, reached) >= 0 : compare(other, reached) <= 0;

    assertThat(range.through(last).contains(key)).isEqualTo(covered);
    assertThat(range.after(last).contains(key)).isEqualTo(!covered);
  }

  @Property(seed = "23", tries = 1000)
  void afterLeavesTheKeysOfTheRangeThatFollowAnyKey(
      @ForAll("tuples") List<Object> reached,
      @ForAll("tuples") List<Object> other,
      @ForAll boolean reversed) {
    KeyRange forward = KeyRange.between(Key.of("a"), Key.of(256));
    KeyRange range = reversed ? forward.reversed() : forward;
    EncodedKey key = (EncodedKey) Key.of(other.toArray());
    boolean follows = reversed ? compare(other, reached) < 0 : compare(other, reached) > 0;

    Span rest = (Span) range.after(Key.of(reached.toArray()));

    assertThat(rest.contains(key)).isEqualTo(follows && ((Span) range).contains(key));
    assertThat(rest.descending()).isEqualTo(reversed);
  }

  @Test
  void afterAKeyOutsideTheRangeAllOrNothingIsLeft() {
    Group group = Group.pinned(5);
    KeyRange range = KeyRange.between(group.key(1), group.key(9));

    assertThat(range.after(group.key(0))).isEqualTo(range);
    assertThat(range.after(Key.of(5))).isEqualTo(range);
    assertThat(range.reversed().after(group.key(9))).isEqualTo(range.reversed());
    assertThat(
            Stream.of(
                    range.after(group.key(9)),
                    range.after(Group.pinned(6).key()),
                    range.reversed().after(group.key(1)),
                    range.reversed().after(group.key(1)).after(group.key(5)))
                .map(Span.class::cast))
        .allSatisfy(
            rest -> {
              assertThat(rest.from()).isEqualTo(rest.to());
              assertThat(rest.partition(3)).isEqualTo(2);
            });
  }

  @Test
  void betweenHasItsStartAndNotItsEnd() {
    Span range = (Span) KeyRange.between(Key.of(-1), Key.of(256));

    assertThat(
            Stream.of(Key.of(-2), Key.of(-1), Key.of(255, "z"), Key.of(256), Key.of(256, 0))
                .map(key -> range.contains((EncodedKey) key)))
        .containsExactly(false, true, true, false, false);
    assertThat(range.reversed().reversed()).isEqualTo(range);
  }

  @Test
  void aRangeThatIsInvertedOrLeavesItsGroupIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KeyRange.between(Key.of(2), Key.of(1)))
        .withMessageContainingAll("inverted", "(2)", "(1)");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KeyRange.between(Key.of(1), Group.of("g").key(2)))
        .withMessageContaining("same group");
  }

  @Test
  void aRangeInAGroupHasOnePartitionAndAnyOtherHasAll() {
    assertThat(((Span) KeyRange.prefix(Group.pinned(5).key())).partition(3)).isEqualTo(2);
    assertThat(((Span) KeyRange.prefix(Key.of("a"))).partition(3)).isNegative();
    assertThat(((Span) KeyRange.all()).partition(3)).isNegative();
  }

  @Test
  void anIntAndALongAreTheSamePart() {
    assertThat(Key.of("a", 7)).isEqualTo(Key.of("a", 7L)).isNotEqualTo(Key.of("a", "7"));
  }

  @Test
  void theGroupIsPartOfTheIdentity() {
    assertThat(
            List.of(
                Key.of("shop", 7, "a"),
                Group.of("shop", 7).key("a"),
                Group.of("shop").key(7, "a"),
                Group.of().key("shop", 7, "a"),
                Group.pinned(7).key("a"),
                Group.of(7).key("a")))
        .doesNotHaveDuplicates();
    assertThat(Key.of("a").group()).isEmpty();
  }

  @Test
  void changingAnArrayDoesNotChangeTheKey() {
    byte[] part = {1};
    Key key = Key.of(part);
    part[0] = 2;
    ((byte[]) key.parts().get(0))[0] = 3;

    assertThat(key).isEqualTo(Key.of(new byte[] {1}));
  }

  @Test
  void partsOfOtherTypesAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Key.of(1.5))
        .withMessageContaining("Double");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Key.of("a", null))
        .withMessageContaining("null");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Key.of("\ud83d"))
        .withMessageContaining("surrogate");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Key.of(LazyLong.of(1)))
        .withMessageContaining("LazyKey.of");
    assertThatIllegalArgumentException().isThrownBy(() -> LazyKey.of(Condition.of(true)));
    assertThatIllegalArgumentException().isThrownBy(() -> Group.pinned(4096));
    assertThatIllegalArgumentException().isThrownBy(() -> Group.pinned(-1));
  }

  @Test
  void aKeyPrintsOnOneLine() {
    assertThat(Group.of("shop", 7).key("a\n\"", new byte[] {1, -1}))
        .hasToString("(\"shop\", 7)/(\"a\\u000a\\\"\", 0x01ff)");
  }

  private static Object[] join(List<Object> first, List<Object> second) {
    return Stream.concat(first.stream(), second.stream()).toArray();
  }

  private static int compare(List<Object> a, List<Object> b) {
    return Arrays.compare(a.toArray(), b.toArray(), KeyTest::compareParts);
  }

  private static int compareParts(Object a, Object b) {
    if (a.getClass() != b.getClass()) {
      return TYPE_ORDER.indexOf(a.getClass()) - TYPE_ORDER.indexOf(b.getClass());
    } else if (a instanceof byte[] bytes) {
      return Arrays.compareUnsigned(bytes, (byte[]) b);
    } else if (a instanceof String text) {
      return Arrays.compare(text.codePoints().toArray(), ((String) b).codePoints().toArray());
    } else if (a instanceof Long number) {
      return number.compareTo((Long) b);
    }
    return a.toString().compareTo(b.toString());
  }
}
