package io.lsd.experiments.peers;

import io.lsd.bench.Task;

/** {@link Form#PIPELINE_DEPTH} checkouts in one round trip, which commits them all or throws. */
record PipelineTask(Runnable roundTrip) implements Task {
  @Override
  public int size() {
    return Form.PIPELINE_DEPTH;
  }

  @Override
  public Ending run(Attempts attempts) {
    roundTrip.run();
    return Ending.COMMITTED;
  }
}
