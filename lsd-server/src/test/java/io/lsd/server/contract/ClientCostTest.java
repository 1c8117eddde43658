package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.Limits;
import io.lsd.api.Value;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The sizes are such that a quadratic cost does not finish. */
@Timeout(value = 100, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ClientCostTest {
  private static final int LINKS = 50_000;

  @TempDir Path directory;
  private Space space;

  @BeforeEach
  void open() {
    space = new Space(new Layout("2pl-lsd", 2).open(directory));
  }

  @AfterEach
  void close() {
    space.db.close();
  }

  @Test
  void eachLinkOfAChainIsEvaluatedOnce() {
    List<LazyLong> links =
        space.db.run(tx -> Stream.generate(() -> Space.add(tx, space.x, 1)).limit(LINKS).toList());

    for (int i = LINKS - 1; i >= 0; i--) {
      assertThat(links.get(i).neg().get()).isEqualTo(-1L - i);
    }
  }

  @Test
  void eachLinkOfAChainCanBeObserved() {
    space.db.execute(
        tx -> {
          for (long i = 1; i <= LINKS; i++) {
            LazyLong link = Space.add(tx, space.x, 1);
            assertThat(tx.resolve(link)).isEqualTo(i);
            assertThat(tx.get(space.x)).contains(Value.of(i));
            assertThat(tx.isTrue(link.eq(i))).isTrue();
            tx.write(space.lazyKey("link", link), i);
            assertThat(tx.get(space.key("link", i))).contains(Value.of(i));
          }
        });

    assertThat(space.get(space.key("link", LINKS))).isEqualTo(LINKS);
  }

  @Test
  void eachLinkOfAChainCanBeAskedAbout() {
    space.db.execute(
        tx -> {
          for (long i = 1; i <= LINKS; i++) {
            assertThat(tx.isTrue(Space.add(tx, space.x, 1).eq(i))).isTrue();
          }
        });

    assertThat(space.get(space.x)).isEqualTo(LINKS);
  }

  @Test
  void aReadLooksOnlyAtTheFutureKeysThatItMightBe() {
    space.db.execute(
        tx -> {
          for (int i = 0; i < LINKS - 1; i++) {
            LazyLong id = tx.read(space.key("order", i, "id")).orElse(i).asLong();
            tx.write(space.lazyKey("order", id, "total"), i);
          }
        });

    assertThat(space.get(space.key("order", 7, "total"))).isEqualTo(7);
  }

  @Test
  void whatEarlierGetsEvaluatedDoesNotCountAgainstTheLimitOfALaterOne() {
    LazyString text =
        space.db.run(tx -> tx.read(space.x).orElse("a".repeat(Limits.VALUE_BYTES - 3)).asString());

    for (int i = 100; i < 200; i++) {
      assertThat(text.concat("" + i).get()).endsWith("" + i);
    }
  }
}
