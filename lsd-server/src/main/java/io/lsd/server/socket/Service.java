package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.ClusterMap;
import io.lsd.thrift.Feature;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TWelcome;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** What the calls of all connections share: the partition, the mailboxes and the open calls. */
final class Service {
  private final @Nullable TWelcome welcome;
  private final @Nullable MemberRouting reception;
  private final Access access;
  private final Buffers buffers;
  private final @Nullable Handler handler;
  private final Map<Long, Mailbox> mailboxes = new HashMap<>();
  private final Queue<Exchange> exchanges = new ArrayDeque<>();

  Service(ClusterMap cluster, int index, Access access, Buffers buffers, Handler handler) {
    welcome =
        new TWelcome(cluster.engine().name(), index, cluster.addresses())
            .setFeatures(Feature.NAMES);
    this.access = access;
    this.buffers = buffers;
    this.handler = handler;
    this.reception = null;
  }

  /** For a member's port, which serves no partition itself. */
  Service(MemberRouting reception, Access access, Buffers buffers) {
    this.welcome = null;
    this.reception = reception;
    this.access = access;
    this.buffers = buffers;
    this.handler = null;
  }

  String threadName() {
    return welcome == null ? "lsd-reception" : "lsd-partition-" + welcome.partition;
  }

  /** The answer to hello. Throws unless this serves a partition. */
  TWelcome welcome() throws TRejected {
    if (welcome == null) {
      throw new TRejected(
              "the server is a member of a replicated cluster, which needs a client of version 0.2.0 or later")
          .setReplicated(true);
    }
    return welcome;
  }

  /** Throws unless this is a member's port. */
  MemberRouting reception() throws TRejected {
    if (reception == null) {
      throw new TRejected("the server there is no member of a replicated cluster");
    }
    return reception;
  }

  void authenticate(@Nullable String token) throws TRejected {
    if (!access.admits(token)) {
      throw new TRejected(
          (token == null ? "the server requires a token" : "the token is wrong")
              + ": give the server's with --token-file, LSD_TOKEN or ClientOptions.withToken");
    }
  }

  Mailbox join(long client, AcceptedConnection connection) {
    Mailbox mailbox = mailboxes.computeIfAbsent(client, id -> new Mailbox(id, buffers));
    mailbox.connections.add(connection);
    return mailbox;
  }

  void leave(Mailbox mailbox, AcceptedConnection connection) {
    mailbox.connections.remove(connection);
    if (mailbox.connections.isEmpty()) {
      mailboxes.remove(mailbox.client);
      mailbox.releaseAll(mailbox.letters);
    }
  }

  void start(Exchange exchange, long nowMillis) {
    exchanges.add(exchange);
    exchange.start(requireNonNull(handler), nowMillis);
  }

  void flush() {
    if (handler != null) {
      handler.flush();
    }
  }

  /** Returns the calls that are due, and tells when to look again at the latest. */
  long finishDue(long nowMillis) {
    long nextMillis = Long.MAX_VALUE;
    boolean mailLeft = false;
    for (int left = exchanges.size(); left > 0; left--) {
      Exchange exchange = exchanges.remove();
      exchange.finishIfDue(nowMillis);
      if (exchange.isOver()) {
        mailLeft |= exchange.hasMail();
      } else {
        exchanges.add(exchange);
        nextMillis = Math.min(nextMillis, exchange.dueMillis());
      }
    }
    // What did not fit in a frame may be for a poll that has been passed over.
    return mailLeft ? nowMillis : nextMillis;
  }
}
