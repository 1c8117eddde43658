package io.lsd.server.embedded;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.UnavailableException;
import io.lsd.api.Value;
import io.lsd.cc.engine.Engine;
import io.lsd.cc.store.Storage;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What commits do while the storage of partition 1 says that its disk is nearly full. */
class ShortageTest {
  private static final Key ROOMY = Group.pinned(0).key("n");
  private static final Key TIGHT = Group.pinned(1).key("n");
  private static final Key HOLD = Group.pinned(1).key("hold");

  @TempDir Path directory;
  private final AtomicInteger opened = new AtomicInteger();
  private volatile String shortage;

  @ParameterizedTest
  @ValueSource(strings = {"occ", "2pl", "occ-lsd", "2pl-lsd"})
  void writesAreRefusedWithTheCauseWhileReadsDeletesAndExpiriesGoOn(String engine) {
    try (Database db =
        EmbeddedCluster.open(
            directory, Engine.named(engine), 2, Duration.ofMinutes(1), this::wrap)) {
      db.execute(tx -> List.of(TIGHT, HOLD).forEach(key -> tx.write(key, 1)));
      db.execute(
          tx -> tx.expire(HOLD, Duration.ofMillis(300), (then, held) -> then.write(TIGHT, 2)));
      shortage = "the disk is nearly full";

      for (List<Key> keys :
          List.of(List.of(TIGHT), List.of(ROOMY, TIGHT), List.of(ROOMY, TIGHT, HOLD))) {
        assertThatThrownBy(() -> db.execute(tx -> keys.forEach(key -> tx.write(key, 7))))
            .isInstanceOf(UnavailableException.class)
            .hasMessageContainingAll("partition 1", shortage);
      }
      assertThat(db.get(ROOMY)).isEmpty();
      db.when(tx -> tx.read(TIGHT).eq(2)).join();
      db.execute(tx -> tx.write(ROOMY, tx.read(TIGHT)));
      db.execute(tx -> List.of(ROOMY, TIGHT).forEach(tx::delete));
      db.execute(tx -> tx.deleteRange(KeyRange.all()));
      assertThat(db.get(TIGHT)).isEmpty();

      shortage = null;
      db.execute(tx -> tx.write(TIGHT, 7));
      assertThat(db.get(TIGHT)).contains(Value.of(7));
    }
  }

  private Storage wrap(Storage real) {
    InvocationHandler tight =
        (proxy, method, arguments) ->
            method.getName().equals("shortage") ? shortage : method.invoke(real, arguments);
    return opened.getAndIncrement() == 0
        ? real
        : (Storage)
            Proxy.newProxyInstance(
                getClass().getClassLoader(), new Class<?>[] {Storage.class}, tight);
  }
}
