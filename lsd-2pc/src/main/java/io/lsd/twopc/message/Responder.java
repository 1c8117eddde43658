package io.lsd.twopc.message;

/** Where a partition sends the answer to one request. Called on the thread that owns it. */
public interface Responder {
  /** The answer, once. All that it depends on is synced. */
  void reply(Reply reply);

  /** The request waits for a lock, so the requests that came with it should not wait for it. */
  default void parked() {}
}
