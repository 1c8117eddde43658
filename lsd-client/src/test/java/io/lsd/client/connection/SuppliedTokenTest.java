package io.lsd.client.connection;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SuppliedTokenTest {
  private final AtomicInteger calls = new AtomicInteger();
  private volatile Supplier<String> supplier = () -> " old\n";
  private final SuppliedToken token =
      new SuppliedToken(
          () -> {
            calls.incrementAndGet();
            return supplier.get();
          });

  @Test
  void refusalIsFinalOnlyIfTheSupplierThenGivesTheSameToken() throws IOException {
    assertThat(token.get()).isEqualTo("old");
    assertThat(token.refused("old")).isTrue();
    assertThat(token.refused("old")).as("on a second connection").isTrue();
    assertThat(token.get()).isEqualTo("old");
    assertThat(token.refused("old")).isFalse();

    supplier = () -> "new";
    assertThat(token.get()).isEqualTo("new");
    assertThat(token.refused("old")).isTrue();
  }

  @Test
  void supplierThatFailsLeavesItsLastTokenInUseUntilThatIsRefused() throws IOException {
    token.get();
    supplier = () -> null;
    assertThat(token.get()).isEqualTo("old");

    supplier =
        () -> {
          throw new AssertionError("the vault is sealed");
        };
    assertThat(token.get()).isEqualTo("old");
    token.refused("old");
    assertThatThrownBy(token::get).hasMessageContainingAll("token supplier", "vault is sealed");
  }

  @Test
  void supplierThatBlocksKeepsOneThreadAndHoldsNobodyUp() throws IOException {
    token.get();
    CompletableFuture<String> answer = new CompletableFuture<>();
    supplier = answer::join;

    for (int i = 0; i < 100; i++) {
      assertThat(token.get()).isEqualTo("old");
    }
    token.refused("old");
    assertThatThrownBy(token::get).hasMessageContaining("does not answer");
    assertThat(calls).hasValue(2);

    answer.complete("new");
    assertThat(token.get()).isEqualTo("new");
  }
}
