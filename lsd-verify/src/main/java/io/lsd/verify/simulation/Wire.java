package io.lsd.verify.simulation;

import io.lsd.cc.Refusal;
import io.lsd.twopc.message.Network;
import io.lsd.twopc.message.Reply;
import io.lsd.twopc.message.Request;
import io.lsd.twopc.message.Responder;
import io.lsd.verify.history.Violation;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The network between all machines. It keeps the contract of {@link Network} and no more. */
final class Wire {
  private static final long FIRST_RESEND_MILLIS = 150;
  private static final long LAST_RESEND_MILLIS = 1500;

  private final Timeline timeline;
  private final Conditions conditions;
  private final Random random;
  private final List<SimulatedServer> servers;
  private Message.Weather weather = message -> Message.ON_TIME;
  private int inFlight;

  Wire(Timeline timeline, Conditions conditions, Random random, List<SimulatedServer> servers) {
    this.timeline = timeline;
    this.conditions = conditions;
    this.random = random;
    this.servers = servers;
  }

  void setWeather(Message.Weather weather) {
    this.weather = weather;
  }

  /** Whether no message is on its way. */
  boolean isQuiet() {
    return inFlight == 0;
  }

  Network from(Machine caller) {
    return (partition, request, deadlineMillis, callback) ->
        new Exchange(caller, servers.get(partition), request, deadlineMillis, callback)
            .send(FIRST_RESEND_MILLIS);
  }

  /** Returns how many copies will arrive. */
  private int transmit(Message message, Runnable arrive) {
    List<Long> delays = weather.delays(message);
    if (!delays.equals(Message.ON_TIME)) {
      timeline.trace(() -> (delays.isEmpty() ? "lost: " : "late by " + delays + " us: ") + message);
    }
    for (long delay : delays) {
      inFlight++;
      timeline.after(
          delay + random.nextLong(conditions.networkMicros()),
          () -> {
            inFlight--;
            arrive.run();
          });
    }
    return delays.size();
  }

  /** One call, with all its copies. */
  private final class Exchange {
    private final Machine caller;
    private final SimulatedServer server;
    private final Request request;
    private final long deadlineMillis;
    private @Nullable Consumer<Reply> callback;

    /** The copies that may have run, or may yet. */
    private int copiesOut;

    /**
     * Where a wait is parked. A real connection would stay quiet meanwhile, and a copy would have
     * the condition looked at again, which would hide a wake-up that was missed.
     */
    private @Nullable Machine waitsAt;

    Exchange(
        Machine caller,
        SimulatedServer server,
        Request request,
        long deadlineMillis,
        Consumer<Reply> then) {
      this.caller = caller;
      this.server = server;
      this.request = request;
      this.deadlineMillis = deadlineMillis;
      this.callback = then;
    }

    void send(long resendMillis) {
      if (callback == null) {
        return;
      }
      long leftMillis = deadlineMillis - caller.nowMillis();
      if (leftMillis <= 0) {
        caller.schedule(copiesOut == 0 ? 0 : leftMillis + Network.SLACK_MILLIS, this::giveUp);
        return;
      }
      Term target = weather.leader(caller, server);
      if (target.machine().isAlive() && !target.machine().equals(waitsAt)) {
        Message message = new Message(caller, target.machine(), request, null);
        copiesOut += Math.max(1, transmit(message, () -> arrive(message, target, leftMillis)));
      }
      caller.schedule(
          Math.min(resendMillis, leftMillis),
          () -> send(Math.min(2 * resendMillis, LAST_RESEND_MILLIS)));
    }

    /** A copy that outlives its target reaches whichever process has the address by then. */
    private void arrive(Message message, Term target, long timeoutMillis) {
      Term term = target.machine().isAlive() ? target : server.latest();
      term.machine()
          .run(
              () -> {
                timeline.trace(message::toString);
                boolean deposed = !term.equals(server.latest());
                Responder responder = responder(term.machine(), deposed);
                boolean waits =
                    request instanceof Request.Await
                        || (request instanceof Request.OfHistory about && about.waits());
                waitsAt = waits ? term.machine() : null;
                term.partition().handle(request, timeoutMillis, responder);
              });
    }

    /** A leader that was deposed when the request came can have confirmed no answer to it. */
    private Responder responder(Machine machine, boolean deposed) {
      boolean[] replied = {false};
      boolean[] received = {false};
      return reply -> {
        Message message = new Message(caller, machine, request, reply);
        if (replied[0]) {
          throw new Violation("a request was answered twice: " + message);
        }
        if (deposed && message.isFinalAnswer()) {
          throw new Violation("a deposed leader gave a final answer: " + message);
        }
        replied[0] = true;
        waitsAt = null;
        Runnable receiveOnce =
            () -> {
              if (!received[0]) {
                received[0] = true;
                timeline.trace(message::toString);
                receive(reply);
              }
            };
        transmit(message, () -> caller.run(receiveOnce));
      };
    }

    private void receive(Reply reply) {
      if (callback != null && Network.callsForResend(reply, callback)) {
        copiesOut--;
      } else {
        finish(reply);
      }
    }

    private void giveUp() {
      Refusal.Reason reason =
          copiesOut == 0 ? Refusal.Reason.UNREACHABLE : Refusal.Reason.UNANSWERED;
      finish(new Reply.Refused(reason, "no answer from " + server.machine()));
    }

    private void finish(Reply reply) {
      Consumer<Reply> then = callback;
      callback = null;
      if (then != null) {
        then.accept(reply);
      }
    }
  }
}
