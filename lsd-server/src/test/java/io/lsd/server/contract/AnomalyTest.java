package io.lsd.server.contract;

import java.util.List;

/** The isolation anomalies of Hermitage, in the notation of {@link Interleaving}. */
class AnomalyTest {
  @OnEveryEngine
  void writesOfTwoTransactionsDoNotMix(Space space) {
    check(space, "w1x w2x w1y c1 w2y c2");
  }

  @OnEveryEngine
  void anAbortedValueIsNeverSeen(Space space) {
    check(space, "w1x r2x a1 r2x c2");
  }

  @OnEveryEngine
  void anIntermediateValueIsNeverSeen(Space space) {
    check(space, "w1x r2x w1x c1 r2x c2");
  }

  @OnEveryEngine
  void informationDoesNotFlowInACircle(Space space) {
    check(space, "w1x w2y r1y r2x c1 c2");
  }

  @OnEveryEngine
  void anObservedTransactionDoesNotVanish(Space space) {
    check(space, "w1x w1y w2x c1 r3x w2y r3y c2 r3y r3x c3");
  }

  @OnEveryEngine
  void twoScansOfOneTransactionAgree(Space space) {
    check(space, "s1 w2a c2 s1 c1");
  }

  @OnEveryEngine
  void noUpdateIsLost(Space space) {
    check(space, "r1x r2x w1x w2x c1 c2");
  }

  @OnEveryEngine
  void readsDoNotSkew(Space space) {
    check(space, "r1x r2x r2y w2x w2y c2 r1y c1");
  }

  @OnEveryEngine
  void writesDoNotSkew(Space space) {
    check(space, "r1x r1y r2x r2y w1x w2y c1 c2");
  }

  @OnEveryEngine
  void insertsDoNotSkew(Space space) {
    check(space, "s1 s2 w1a w2b c1 c2");
  }

  @OnEveryEngine
  void aLaterTransactionSeesAnAcknowledgedCommit(Space space) {
    check(space, "w1x w1y c1 r2y r2x c2");
  }

  private static void check(Space space, String schedule) {
    for (boolean firstIsOldest : List.of(true, false)) {
      new Interleaving(space.db, schedule, false).playAndCheck(firstIsOldest);
      if (schedule.contains("r")) {
        new Interleaving(space.db, schedule, true).playAndCheck(firstIsOldest);
      }
    }
  }
}
