package io.lsd.server.partition;

import io.lsd.api.EvaluationException;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Limits;
import io.lsd.cc.lock.Claim;
import io.lsd.cc.lock.Guard;
import io.lsd.cc.step.PartitionState;
import io.lsd.cc.store.Pins;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import java.util.ArrayList;
import java.util.List;

/** The paper's is-true. 2PL-LSD keeps R(c) on each key; OCC-LSD leaves the answer to validation. */
final class AskStep extends Observation {
  private final Program program;
  private final int condition;

  AskStep(PartitionState state, Request.Ask request, long deadlineMillis, Responder responder) {
    super(state, request.context(), false, deadlineMillis, responder);
    this.program = request.program();
    this.condition = request.condition();
  }

  /** The server's half of is-true in the paper's Figure 4 and Figure 6. */
  @Override
  protected void attempt() {
    Pins values = load(program.futures(), Limits.TRANSACTION_BYTES);
    if (values == null || refuseIfTooLarge(values)) {
      return;
    }
    boolean holds;
    try {
      holds = new Evaluator(program, values.values(0)).evaluate(condition).asBoolean();
    } catch (EvaluationException | LimitExceededException e) {
      answer(values, new Reply.Answer(ticket(), null));
      return;
    }
    Guard guard = new Guard(program, condition, holds, () -> values.values(0));
    List<Claim> claims = new ArrayList<>(program.futures().size());
    program.futures().forEach(key -> claims.add(new Claim.ReadCondition(key, guard)));
    if (acquire(claims, locks)) {
      if (locks) {
        keepUntilEnd();
      }
      answer(values, new Reply.Answer(ticket(), holds));
    }
  }
}
