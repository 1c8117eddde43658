package io.lsd.verify.history;

import static io.lsd.verify.history.Histories.audit;
import static io.lsd.verify.history.Histories.committed;
import static io.lsd.verify.history.Histories.during;
import static io.lsd.verify.history.Histories.ended;
import static io.lsd.verify.history.Histories.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ListCheckerTest {
  private static final int X = 1;
  private static final int Y = 2;
  private static final String PASSES = "passes";
  private static final String CYCLE = "no serial order fits";
  private static final RecordedTransaction WRITES_BOTH = committed(1, append(X, 11), append(Y, 12));
  private static final RecordedTransaction BOTH_STORED = audit(read(X, 11L), read(Y, 12L));

  private static Operation append(int key, long element) {
    return Operation.of(OperationKind.APPEND, element, key);
  }

  private static Operation atLeast(int key, int length, boolean answer) {
    return Operation.of(OperationKind.ASK, length, key).answered(answer);
  }

  private static String verdict(RecordedTransaction audit, RecordedTransaction... history) {
    try {
      ListChecker.check(List.of(history), audit);
      return PASSES;
    } catch (Violation violation) {
      return violation.getMessage();
    }
  }

  @Test
  void overlappingReadersMaySeeAllOfAWriterOrNothing() {
    RecordedTransaction before = committed(2, read(X), read(Y));
    RecordedTransaction after = committed(3, read(X, 11L), read(Y, 12L));
    assertThat(verdict(BOTH_STORED, WRITES_BOTH, before, after)).isEqualTo(PASSES);
  }

  @Test
  void readOfHalfAWriterIsExplainedAsACycle() {
    assertThat(verdict(BOTH_STORED, WRITES_BOTH, committed(2, read(X), read(Y, 12L))))
        .contains("T1 comes before T2: the other saw its 12 in list 2")
        .contains("T2 comes before T1: it saw list 1 without 11")
        .contains("T1 (committed) [append[1] 11, append[2] 12]");
  }

  @Test
  void writersInOppositeOrdersOnTwoKeysAreACycle() {
    RecordedTransaction other = committed(2, append(X, 21), append(Y, 22));
    assertThat(verdict(audit(read(X, 11L, 21L), read(Y, 22L, 12L)), WRITES_BOTH, other))
        .contains("list 1 has 11 before 21", "list 2 has 22 before 12");
  }

  @Test
  void appendsOfOneTransactionKeepTheirOrder() {
    assertThat(verdict(audit(read(X, 12L, 11L)), committed(1, append(X, 11), append(X, 12))))
        .startsWith(CYCLE);
  }

  @Test
  void readBetweenTwoAppendsOfOneTransactionIsACycle() {
    RecordedTransaction writer = committed(1, append(X, 11), append(X, 12));
    assertThat(verdict(audit(read(X, 11L, 12L)), writer, committed(2, read(X, 11L))))
        .startsWith(CYCLE);
  }

  @Test
  void twoUpdatesFromTheSameReadAreACycle() {
    RecordedTransaction first = committed(1, read(X), append(X, 11));
    RecordedTransaction second = committed(2, read(X), append(X, 21));
    assertThat(verdict(audit(read(X, 11L, 21L)), first, second)).startsWith(CYCLE);
  }

  @Test
  void writeSkewIsACycleThroughReadsConditionsAndScans() {
    Operation emptyScan = Operation.of(OperationKind.SCAN, 5, 0, 9).saw(Map.of());
    Operation neither = Operation.of(OperationKind.ASK_ANY, 1, X, Y).answered(false);
    for (Operation sawNoY : List.of(read(Y), atLeast(Y, 1, false), emptyScan, neither)) {
      RecordedTransaction first = committed(1, sawNoY, append(X, 11));
      RecordedTransaction second = committed(2, read(X), append(Y, 21));
      assertThat(verdict(audit(read(X, 11L), read(Y, 21L)), first, second)).startsWith(CYCLE);
    }
  }

  @Test
  void conjunctionThatIsFalseSaysNothingOfEitherKey() {
    RecordedTransaction asker =
        committed(2, read(X, 11L), Operation.of(OperationKind.ASK_EACH, 1, X, 3).answered(false));
    assertThat(verdict(BOTH_STORED, WRITES_BOTH, asker)).isEqualTo(PASSES);
  }

  @Test
  void scanThatStoppedAtItsLimitSaysNothingOfTheRest() {
    Map<Integer, List<Long>> onlyX = Map.of(X, List.of(11L));
    assertThat(List.of(1, 2, -1))
        .map(limit -> committed(2, Operation.of(OperationKind.SCAN, limit, 0, 9).saw(onlyX)))
        .map(scanner -> verdict(BOTH_STORED, WRITES_BOTH, scanner).split(":", 2)[0])
        .containsExactly(PASSES, CYCLE, CYCLE);
  }

  @Test
  void staleReadAfterTheWriterEndedBreaksRealTime() {
    RecordedTransaction unrelated = during(101, 102, committed(3, read(7)));
    RecordedTransaction stale = during(103, 104, committed(2, read(X)));
    assertThat(verdict(BOTH_STORED, WRITES_BOTH, unrelated, stale))
        .contains("T1 comes before T2: it had ended when the other began")
        .doesNotContain("T3");
  }

  @Test
  void failedRequirementMustFitTheOrderAndAFailureNeedNot() {
    Operation failed = Operation.of(OperationKind.REQUIRE, 1, X).answered(false);
    assertThat(
            verdict(BOTH_STORED, WRITES_BOTH, during(101, 102, ended(2, Outcome.REFUSED, failed))))
        .startsWith(CYCLE);
    assertThat(
            verdict(BOTH_STORED, WRITES_BOTH, during(101, 102, ended(2, Outcome.FAILED, failed))))
        .isEqualTo(PASSES);
  }

  @Test
  void unknownOutcomeMayTakeEffectLateOrNeverButNotByHalf() {
    RecordedTransaction unknown = ended(1, Outcome.UNKNOWN, append(X, 11), append(Y, 12));
    RecordedTransaction later = during(101, 102, committed(2, read(X)));
    assertThat(verdict(BOTH_STORED, unknown, later)).isEqualTo(PASSES);
    assertThat(verdict(audit(), unknown, later)).isEqualTo(PASSES);
    assertThat(verdict(audit(read(X, 11L)), unknown)).contains("append[2] 12 was lost");
  }

  @Test
  void readsOfAnUnknownOutcomeCountOnceItIsSeen() {
    RecordedTransaction unknown = ended(2, Outcome.UNKNOWN, read(X), append(Y, 21));
    assertThat(verdict(BOTH_STORED, WRITES_BOTH, unknown)).isEqualTo(PASSES);
    assertThat(verdict(audit(read(X, 11L), read(Y, 12L, 21L)), WRITES_BOTH, unknown))
        .startsWith(CYCLE);
  }

  @Test
  void lostDoubledAbortedAndInventedWritesAreNamed() {
    RecordedTransaction writer = committed(1, append(X, 11));
    assertThat(verdict(audit(), writer)).contains("was lost");
    assertThat(verdict(audit(read(X, 11L, 11L)), writer)).contains("holds 11 twice");
    assertThat(verdict(audit(read(X, 11L, 99L)), writer)).contains("99, which nobody appended");
    assertThat(verdict(audit(read(X, 11L)), ended(1, Outcome.FAILED, append(X, 11))))
        .contains("told that it wrote nothing");
  }

  @Test
  void sightOfAWriteThatACrashTookBackIsNamed() {
    RecordedTransaction unknown = ended(1, Outcome.UNKNOWN, append(X, 11));
    assertThat(verdict(audit(), unknown, committed(2, read(X, 11L))))
        .contains("was never as in T2");
    assertThat(verdict(audit(), unknown, committed(2, atLeast(X, 1, true))))
        .contains("never had 1 elements");
  }

  @Test
  void attemptThatDidNotCommitMaySeeAMixOfStatesButOnlyOfDurableOnes() {
    List<Operation> mixed = List.of(append(X, 21), read(X, 21L), read(Y, 12L));
    ListChecker.checkDurable(List.of(mixed), BOTH_STORED);
    assertThatThrownBy(() -> ListChecker.checkDurable(List.of(mixed), audit(read(X, 11L))))
        .hasMessageStartingWith("list 2 ended as []");
  }

  @Test
  void transactionSeesItsEarlierAppendsAndNotItsLaterOnes() {
    RecordedTransaction stored = audit(read(X, 11L));
    assertThat(verdict(stored, committed(1, append(X, 11), read(X, 11L), atLeast(X, 1, true))))
        .isEqualTo(PASSES);
    assertThat(verdict(stored, committed(1, append(X, 11), read(X)))).contains("its own appends");
    assertThat(verdict(stored, committed(1, append(X, 11), atLeast(X, 1, false))))
        .contains("its own appends");
    assertThat(verdict(stored, committed(1, read(X, 11L), append(X, 11)))).startsWith(CYCLE);
  }

  @Test
  void oneStaleReadIsFoundAmongAHundredThousandCallsAndExplainedBriefly() {
    int count = 100_000;
    RecordedTransaction[] history = new RecordedTransaction[count + 1];
    Operation[] stored = new Operation[count];
    for (int i = 0; i < count; i++) {
      history[i] = during(2L * i, 2L * i + 1, committed(i, append(i, i)));
      stored[i] = read(i, (long) i);
    }
    history[count] = during(2L * count, 2L * count + 1, committed(count, read(5)));
    assertThat(verdict(audit(stored), history)).contains("T5 comes before T100000").hasLineCount(5);
  }
}
