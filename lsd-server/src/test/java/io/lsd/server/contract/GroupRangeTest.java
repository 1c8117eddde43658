package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import java.util.List;
import org.junit.jupiter.api.Test;

/** {@link KeyRange#groups} in scans and range deletes. */
class GroupRangeTest {
  /** Three keys inside, in order, and the nearest ones outside. */
  private static List<Key> fill(Space space) {
    List<Key> inside =
        List.of(
            Group.of(space.id, "shop").key("a"),
            Group.of(space.id, "shop", 1).key(),
            Group.of(space.id, "shop", 2, "x").key("b", 3));
    space.db.execute(
        tx -> {
          inside.forEach(key -> tx.write(key, 1));
          tx.write(Group.of(space.id, "shop\0").key("a"), 2);
          tx.write(Group.of(space.id, "shops").key("a"), 2);
          tx.write(Group.of(space.id).key("shop"), 2);
        });
    return inside;
  }

  private static List<Key> keys(Space space, KeyRange range) {
    return space.db.run(tx -> tx.stream(range).map(Entry::key).toList());
  }

  @OnEveryEngine
  void scanHasTheGroupsWhosePartsBeginSoInEitherDirectionAndPageByPage(Space space) {
    List<Key> inside = fill(space);
    KeyRange shops = KeyRange.groups(space.id, "shop");

    assertThat(keys(space, shops)).isEqualTo(inside).allMatch(shops::contains);
    assertThat(keys(space, shops.after(inside.get(0)))).isEqualTo(inside.subList(1, 3));
    assertThat(keys(space, shops.reversed().after(inside.get(2))))
        .containsExactly(inside.get(1), inside.get(0));
    assertThat(keys(space, KeyRange.groups(space.id))).hasSize(6);
  }

  @OnEveryEngine
  void deleteTakesThemAndAFutureKeyThatWasWrittenBefore(Space space) {
    fill(space);

    space.db.execute(
        tx -> {
          tx.write(Group.of(space.id, "shop", 7).lazyKey(Space.add(tx, space.x, 1)), 1);
          tx.deleteRange(KeyRange.groups(space.id, "shop"));
          assertThat(tx.stream(KeyRange.groups(space.id, "shop"))).isEmpty();
        });

    assertThat(space.numbers(KeyRange.groups(space.id))).containsExactly(2L, 2L, 2L);
  }

  @Test
  void withNoPartsItIsEveryGroupAndItNamesItself() {
    assertThat(List.of(Group.pinned(4095).key(1), Group.of().key(), Group.of("z").key()))
        .allMatch(KeyRange.groups()::contains);
    assertThat(KeyRange.groups().contains(Key.of("z"))).isFalse();
    assertThat(KeyRange.groups("shop").toString()).contains("groups (\"shop\")");
  }
}
