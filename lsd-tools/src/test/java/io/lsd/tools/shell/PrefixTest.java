package io.lsd.tools.shell;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PrefixTest {
  @Test
  void eachFormGivesItsRange() {
    assertThat(Prefix.parse("*").range()).isEqualTo(KeyRange.all());
    assertThat(Prefix.parse("*/").range()).isEqualTo(KeyRange.groups());
    assertThat(Prefix.parse("wallet:*/").range()).isEqualTo(KeyRange.groups("wallet"));
    assertThat(Prefix.parse("a:7:*/").range()).isEqualTo(KeyRange.groups("a", 7));
    assertThat(Prefix.parse("order").range()).isEqualTo(KeyRange.prefix(Key.of("order")));
    assertThat(Prefix.parse("shop:7/").range())
        .isEqualTo(KeyRange.prefix(Group.of("shop", 7).key()));
    assertThat(Prefix.parse("shop:7/stock").range())
        .isEqualTo(KeyRange.prefix(Group.of("shop", 7).key("stock")));
    assertThat(Prefix.parse("a:\"*\"/").range())
        .isEqualTo(KeyRange.prefix(Group.of("a", "*").key()));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "order*", "order:*", "a:*/b", "*:a/", "@3:*/", "a/b:*/", ":*/", "a b", "$x"})
  void anythingElseIsRefused(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Prefix.parse(text))
        .withMessageContaining("is not a prefix");
  }
}
