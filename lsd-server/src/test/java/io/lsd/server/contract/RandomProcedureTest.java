package io.lsd.server.contract;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Arguments;
import io.lsd.api.EvaluationException;
import io.lsd.api.Group;
import io.lsd.api.KeyRange;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyValue;
import io.lsd.api.LsdException;
import io.lsd.api.Procedure;
import io.lsd.api.RequirementFailedException;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Random bodies, as procedures on one set of keys and through {@code run} on its twin. */
class RandomProcedureTest {
  private static final int PROCEDURES = Integer.getInteger("lsd.programs", 40);
  private static final int CALLS = 4;
  private static final int CELLS = 3;
  private static final List<String> PARAMETERS = List.of("a", "b", "m", "n");

  @OnEveryEngine
  void aCallMeansWhatRunOfItsBodyMeans(Space called) {
    Space ran = new Space(called.db);
    Random seeds = new Random(23);
    Set<String> endings = new HashSet<>();
    for (int i = 0; i < PROCEDURES; i++) {
      long seed = seeds.nextLong();
      Procedure procedure =
          Procedure.of(PARAMETERS, (tx, args) -> new Body(called, args, seed).run(tx));
      for (int call = 0; call < CALLS; call++) {
        // Most calls stay on one partition, and their keys often coincide.
        int[] drawn = {
          seeds.nextInt(8) / 7,
          seeds.nextInt(CELLS),
          seeds.nextInt(CELLS),
          seeds.nextInt(CELLS),
          seeds.nextInt(-1, 4)
        };
        Object[] given = {
          called.group(0).key(drawn[1]), called.group(drawn[0]).key(drawn[2]), drawn[3], drawn[4]
        };
        boolean waits = seeds.nextBoolean();

        String expected = ending(() -> run(ran, drawn, seed));
        String actual =
            ending(
                () ->
                    waits
                        ? called.db.call(procedure, given)
                        : called.db.callAsync(procedure, given).join());

        assertThat(actual).as("seed %d, call %d", seed, call).isEqualTo(expected);
        assertThat(stored(called)).as("seed %d, call %d", seed, call).isEqualTo(stored(ran));
        endings.add(expected.split("[ \\[]", -1)[0]);
      }
    }
    assertThat(endings)
        .containsExactlyInAnyOrder("Optional", "Optional.empty", "requirement", "error");
  }

  private static Optional<Value> run(Space space, int[] drawn, long seed) {
    Arguments constants =
        new Arguments() {
          @Override
          public LazyValue value(String name) {
            return LazyValue.of(Value.of(drawn[name.equals("m") ? 3 : 4]));
          }

          @Override
          public LazyKey key(String name) {
            return name.equals("a")
                ? space.group(0).lazyKey(drawn[1])
                : space.group(drawn[0]).lazyKey(drawn[2]);
          }
        };
    return space
        .db
        .run(
            tx -> {
              LazyValue result = new Body(space, constants, seed).run(tx);
              return Optional.ofNullable(result);
            })
        .flatMap(LazyValue::find);
  }

  private static String ending(Supplier<Optional<Value>> call) {
    try {
      return call.get().toString();
    } catch (CompletionException wrapped) {
      return ending(
          () -> {
            throw (LsdException) wrapped.getCause();
          });
    } catch (RequirementFailedException failed) {
      return "requirement " + failed.label() + " " + failed.detail();
    } catch (EvaluationException failed) {
      return "error";
    }
  }

  private static List<String> stored(Space space) {
    return space.db.run(
        tx ->
            IntStream.range(0, 2)
                .mapToObj(group -> tx.scan(KeyRange.prefix(space.group(group).key()), 100))
                .flatMap(
                    rows ->
                        Stream.concat(
                            rows.stream()
                                .map(
                                    row ->
                                        row.key().parts()
                                            + "="
                                            + row.value()
                                            + " "
                                            + tx.expiresAt(row.key()).isPresent()),
                            Stream.of("end")))
                .toList());
  }

  private record Body(Group group, Arguments args, Random random, List<LazyValue> reads) {
    Body(Space space, Arguments args, long seed) {
      this(space.group(0), args, new Random(seed), new ArrayList<>(List.of(args.value("n"))));
    }

    LazyValue run(Transaction tx) {
      for (int left = random.nextInt(2, 8); left > 0; left--) {
        switch (random.nextInt(16)) {
          case 0, 1, 2, 3 -> reads.add(tx.read(key()));
          case 4, 5, 6, 7 -> tx.write(key(), number());
          case 8 -> tx.write(key(), read());
          case 9 -> tx.delete(key());
          case 10 -> tx.require(number().gte(0), "step " + left, read());
          case 11 -> tx.expire(key(), Duration.ofDays(1));
          case 12 -> tx.persist(group.key(random.nextInt(CELLS)));
          case 13 -> tx.write(args.key("a").append(number().mod(2)), number());
          case 14 -> tx.write(group.lazyKey(number().mod(CELLS)), LazyLong.of(6).div(number()));
          default -> seldom(tx);
        }
      }
      return random.nextInt(4) == 0 ? null : read();
    }

    private void seldom(Transaction tx) {
      LazyKey first = args.key("a");
      switch (random.nextInt(3)) {
        case 0 -> tx.deleteRange(KeyRange.prefix(group.key(random.nextInt(CELLS))));
        case 1 ->
            tx.expire(
                group.key(0), Duration.ofDays(1), (then, held) -> then.write(group.key(1), held));
        default -> tx.expire(first, Duration.ofDays(1), (then, held) -> then.write(first, held));
      }
    }

    private LazyKey key() {
      return switch (random.nextInt(6)) {
        case 0, 1 -> args.key("a");
        case 2 -> args.key("b");
        case 3 -> group.lazyKey(random.nextInt(CELLS));
        case 4 -> group.lazyKey(args.value("m"));
        default -> args.key("a").append(args.value("m").asLong().mod(2));
      };
    }

    private LazyValue read() {
      return reads.get(random.nextInt(reads.size()));
    }

    private LazyLong number() {
      LazyValue read = read();
      return (random.nextInt(8) == 0 ? read : read.orElse(1)).asLong().add(random.nextInt(-1, 2));
    }
  }
}
