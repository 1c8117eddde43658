package io.lsd.twopc.message;

import io.lsd.cc.Refusal;

/**
 * Who waits for the answer to a request in progress. A copy of the request joins it and takes the
 * place of the copy before, whose sender has usually given up on that connection.
 */
public final class PendingReply implements Responder {
  private Responder responder;
  private boolean parked;

  public PendingReply(Responder responder) {
    this.responder = responder;
  }

  public void join(Responder copy) {
    responder.reply(new Reply.Refused(Refusal.busy("copies of this request")));
    responder = copy;
    if (parked) {
      copy.parked();
    }
  }

  @Override
  public void parked() {
    parked = true;
    responder.parked();
  }

  @Override
  public void reply(Reply reply) {
    responder.reply(reply);
  }
}
