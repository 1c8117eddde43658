package io.lsd.verify.workload;

import io.lsd.verify.history.Operation;
import io.lsd.verify.history.OperationKind;
import io.lsd.verify.workload.Workload.Plan;
import java.util.EnumSet;
import java.util.Set;
import java.util.random.RandomGenerator;

/** A journal in which most transactions observe no value, and so ride in convoys. */
final class Rush extends Journal {
  private static final Set<OperationKind> KEEP_FROM_RIDING =
      EnumSet.of(
          OperationKind.GET,
          OperationKind.RESOLVE,
          OperationKind.SCAN,
          OperationKind.GET_AT,
          OperationKind.DAYS_LEFT,
          OperationKind.DELETE_RANGE,
          OperationKind.GET_ALONE);

  Rush(int cells) {
    super(cells, false);
  }

  @Override
  public String name() {
    return "rush";
  }

  @Override
  public Plan plan(int id, RandomGenerator random) {
    boolean mustRide = random.nextInt(6) > 0;
    Plan plan;
    do {
      plan = super.plan(id, random);
    } while (mustRide
        && plan.steps().stream().map(Operation::action).anyMatch(KEEP_FROM_RIDING::contains));
    return plan;
  }
}
