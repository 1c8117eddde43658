package io.lsd.api;

import io.lsd.internal.procedure.Script;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's body, kept as data, to be {@linkplain Database#call called} with arguments. A
 * call costs less than {@link Database#run}, since nothing is built, encoded or checked again.
 * Immutable, thread-safe, and good for any {@link Database}: nothing is installed on a server.
 *
 * <pre>{@code
 * Procedure take = Procedure.of(List.of("stock", "count"), (tx, args) -> {
 *   LazyLong left = tx.read(args.key("stock")).asLong().sub(args.value("count").asLong());
 *   tx.require(left.gte(0), "out of stock");
 *   tx.write(args.key("stock"), left);
 *   return left;
 * });
 * long left = db.call(take, kettles, 2).orElseThrow().asLong();
 * }</pre>
 */
public sealed interface Procedure permits Script {
  /**
   * Runs the body once, now. It may read, require, write, delete and expire, and returns the result
   * of each call, or null for none.
   *
   * @param parameters the names of the arguments, in the order in which a call gives them
   * @throws IllegalArgumentException if the body observes, as {@code isTrue}, {@code get} and
   *     reading a key with a future in it do; or if a name is repeated, unknown, or used both as a
   *     key and as a value
   */
  static Procedure of(
      List<String> parameters, BiFunction<Transaction, Arguments, @Nullable Lazy<?>> body) {
    return Script.record(parameters, body);
  }

  /** The names of its arguments. */
  List<String> parameters();
}
