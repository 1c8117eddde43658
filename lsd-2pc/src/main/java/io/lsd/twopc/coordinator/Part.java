package io.lsd.twopc.coordinator;

import io.lsd.cc.Footprint;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.FutureKey;
import io.lsd.internal.expr.ProgramBuilder;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** What one partition gets of a transaction. */
final class Part {
  final List<Footprint.Read> reads = new ArrayList<>(0);
  final List<EncodedKey> futures = new ArrayList<>();
  final List<Draft.Answered> conditions = new ArrayList<>(0);
  final List<Draft.Requirement> requirements = new ArrayList<>(0);
  final List<Draft.Write> writes = new ArrayList<>();

  /** Which of the writes have a value that depends on another partition's futures. */
  final BitSet deferred = new BitSet(0);

  /** The values that this participant gets with the decision. */
  List<Expr> imports() {
    return deferred.stream().mapToObj(index -> writes.get(index).value()).toList();
  }

  /** Builds the footprint. Its futures are this part's, in order, if the builder had none. */
  Footprint footprint(ProgramBuilder program, Usage elsewhere) {
    return footprint(program, elsewhere, () -> {});
  }

  /** The same, with a chance to add further nodes to the program. */
  Footprint footprint(ProgramBuilder program, Usage elsewhere, Runnable addMore) {
    futures.forEach(program::addFuture);
    List<Footprint.Answered> answers = new ArrayList<>(conditions.size());
    for (Draft.Answered condition : conditions) {
      answers.add(new Footprint.Answered(program.add(condition.condition()), condition.answer()));
    }
    List<Footprint.Requirement> checks = new ArrayList<>(requirements.size());
    for (Draft.Requirement check : requirements) {
      int condition = program.add(check.condition());
      int detail =
          check.detail() == null ? Footprint.Requirement.NO_DETAIL : program.add(check.detail());
      checks.add(new Footprint.Requirement(condition, check.label(), detail));
    }
    List<Footprint.Write> flat = new ArrayList<>(writes.size());
    int imported = 0;
    for (Draft.Write write : writes) {
      int value = deferred.get(flat.size()) ? ~imported++ : program.add(write.value());
      flat.add(
          new Footprint.Write(
              write.key().prefix(), holes(write.key(), program), value, write.directive()));
    }
    addMore.run();
    return new Footprint(program.build(), reads, answers, checks, flat, elsewhere);
  }

  private static List<Footprint.Hole> holes(FutureKey key, ProgramBuilder program) {
    if (key.isConstant()) {
      return List.of();
    }
    List<Footprint.Hole> holes = new ArrayList<>(key.holes().size());
    for (FutureKey.Hole hole : key.holes()) {
      holes.add(new Footprint.Hole(program.add(hole.part()), hole.suffix()));
    }
    return holes;
  }
}
