package io.lsd.verify.history;

import static io.lsd.verify.history.Histories.audit;
import static io.lsd.verify.history.Histories.committed;
import static io.lsd.verify.history.Histories.during;
import static io.lsd.verify.history.Histories.ended;
import static io.lsd.verify.history.Histories.read;
import static io.lsd.verify.history.JournalChecker.APART;
import static io.lsd.verify.history.JournalChecker.COUNTER;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class JournalCheckerTest {
  private static final String PASSES = "passes";
  private static final Operation ADD_3 = Operation.of(OperationKind.ADD, 3, 0);
  private static final RecordedTransaction FIRST = committed(1, ADD_3, sign(1));

  private static Operation sign(long id) {
    return Operation.of(OperationKind.SIGN, id, COUNTER);
  }

  /** Cell 0 and the signers in order, who alternate between the two halves of the journal. */
  private static RecordedTransaction stored(long cell, long... signers) {
    List<Operation> reads =
        new ArrayList<>(List.of(read(0, cell), read(COUNTER, (long) signers.length)));
    for (int ticket = 1; ticket <= signers.length; ticket++) {
      reads.add(read(ticket % 2 == 0 ? APART + ticket : COUNTER - ticket, signers[ticket - 1]));
    }
    return audit(reads.toArray(Operation[]::new));
  }

  private static String verdict(RecordedTransaction audit, RecordedTransaction... history) {
    try {
      JournalChecker.check(List.of(history), audit);
      return PASSES;
    } catch (Violation violation) {
      return violation.getMessage();
    }
  }

  @Test
  void conditionMustHaveItsAnswerWhereTheJournalPutsIt() {
    RecordedTransaction second =
        committed(2, Operation.of(OperationKind.ASK, 3, 0, 1).answered(false), sign(2));
    assertThat(verdict(stored(3, 2, 1), FIRST, second)).isEqualTo(PASSES);
    assertThat(verdict(stored(3, 1, 2), FIRST, second))
        .contains("should have seen ask[0, 1] 3 = true");
  }

  @Test
  void journalMustKeepToRealTime() {
    assertThat(verdict(stored(3, 2, 1), FIRST, during(101, 102, committed(2, sign(2)))))
        .contains("ended before T2 began");
  }

  @Test
  void readerMustFitAStateFromWhileItRan() {
    assertThat(verdict(stored(3, 1), FIRST, committed(2, read(0)), committed(3, read(0, 3L))))
        .isEqualTo(PASSES);
    assertThat(verdict(stored(3, 1), FIRST, during(101, 102, committed(2, read(0)))))
        .contains("fits none");
    assertThat(verdict(stored(3, 1), FIRST, during(-2, -1, committed(2, read(0, 3L)))))
        .contains("fits none");
  }

  @Test
  void lostDoubledAndHalfAppliedCommitsAreNamed() {
    assertThat(verdict(audit(), FIRST)).contains("a commit was lost");
    assertThat(verdict(stored(6, 1, 1), FIRST)).contains("T1 was applied twice");
    assertThat(verdict(stored(6, 1), FIRST)).contains("the store holds {-1=[1], 0=[6]}");
    assertThat(verdict(audit(read(0, 3L), read(COUNTER, 1L)), FIRST))
        .contains("the write under it was lost");
  }

  @Test
  void unknownOutcomeMayOrMayNotBeThereAndAFailureMustNot() {
    RecordedTransaction unknown = ended(1, Outcome.UNKNOWN, ADD_3, sign(1));
    assertThat(verdict(audit(), unknown)).isEqualTo(PASSES);
    assertThat(verdict(stored(3, 1), unknown)).isEqualTo(PASSES);
    assertThat(verdict(stored(3, 1), ended(1, Outcome.FAILED, ADD_3, sign(1))))
        .contains("told that it wrote nothing");
  }
}
