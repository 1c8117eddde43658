package io.lsd.server.socket;

import io.lsd.server.partition.Partition;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;

/** What the socket server needs of a partition. */
interface Handler {
  void handle(Request request, long timeoutMillis, Responder responder);

  /** Ends a round of events. */
  void flush();

  static Handler of(Partition partition) {
    return new Handler() {
      @Override
      public void handle(Request request, long timeoutMillis, Responder responder) {
        partition.handle(request, timeoutMillis, responder);
      }

      @Override
      public void flush() {
        partition.flush();
      }
    };
  }
}
