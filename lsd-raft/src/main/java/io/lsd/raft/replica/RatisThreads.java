package io.lsd.raft.replica;

/**
 * The threads of one Ratis server. When a write fails, Ratis reports that and closes its log under
 * them. One that dies of the closed log must not end the process as an internal error, which would
 * hide the disk as the cause.
 */
final class RatisThreads extends ThreadGroup {
  RatisThreads(String replica) {
    super(replica);
  }

  @Override
  public void uncaughtException(Thread thread, Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause == null || !cause.getClass().getName().endsWith(".OpenCloseState$CloseTrace")) {
      super.uncaughtException(thread, failure);
    }
  }
}
