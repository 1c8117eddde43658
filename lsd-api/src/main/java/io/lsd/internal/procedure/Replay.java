package io.lsd.internal.procedure;

import io.lsd.api.Key;
import io.lsd.api.LazyKey;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.Futures;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** One taking of a procedure's steps, with the real future for each of the recorded ones. */
final class Replay {
  /** One call that the body made. */
  interface Step {
    void take(Transaction tx, Replay replay);
  }

  private final Parameters parameters;
  private final List<Target> targets;
  private final Script.Binding binding;
  private final Map<Expr, Expr> futures = new HashMap<>();

  Replay(Parameters parameters, List<Target> targets, Script.Binding binding) {
    this.parameters = parameters;
    this.targets = targets;
    this.binding = binding;
  }

  void take(List<Step> steps, Transaction tx) {
    steps.forEach(step -> step.take(tx, this));
  }

  /** Has that leaf stand for this future from now on. */
  void define(Expr leaf, LazyValue future) {
    futures.put(leaf, Futures.expr(future));
  }

  Expr real(Expr recorded) {
    return recorded.substitute(futures, leaf -> binding.value(parameters.parameterOf(leaf)));
  }

  /** Does one or the other, as the key is known by now or not. */
  void at(int target, Consumer<Key> ifKnown, Consumer<LazyKey> otherwise) {
    Target recorded = targets.get(target);
    EncodedKey known = binding.key(target);
    if (known != null && recorded.isKnown()) {
      ifKnown.accept(known);
      return;
    }
    List<FutureKey.Hole> holes =
        recorded.key().holes().stream()
            .map(hole -> new FutureKey.Hole(real(hole.part()), hole.suffix()))
            .toList();
    otherwise.accept(new FutureKey(known == null ? binding.prefix(target) : known, holes));
  }
}
