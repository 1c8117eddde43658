package io.lsd.server.socket;

import io.lsd.cc.ClusterMap;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TWelcome;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** What the calls of all connections share: the partition, the mailboxes and the open calls. */
final class Service {
  private final TWelcome welcome;
  private final Access access;
  private final Buffers buffers;
  private final Handler handler;
  private final Map<Long, Mailbox> mailboxes = new HashMap<>();
  private final Queue<Exchange> exchanges = new ArrayDeque<>();

  Service(ClusterMap cluster, int index, Access access, Buffers buffers, Handler handler) {
    welcome = new TWelcome(cluster.engine().name(), index, cluster.addresses());
    this.access = access;
    this.buffers = buffers;
    this.handler = handler;
  }

  TWelcome welcome() {
    return welcome;
  }

  void authenticate(@Nullable String token) throws TRejected {
    if (!access.admits(token)) {
      throw new TRejected(token == null ? "the server requires a token" : "the token is wrong");
    }
  }

  Mailbox join(long client, Connection connection) {
    Mailbox mailbox = mailboxes.computeIfAbsent(client, id -> new Mailbox(id, buffers));
    mailbox.connections.add(connection);
    return mailbox;
  }

  void leave(Mailbox mailbox, Connection connection) {
    mailbox.connections.remove(connection);
    if (mailbox.connections.isEmpty()) {
      mailboxes.remove(mailbox.client);
      mailbox.releaseAll(mailbox.letters);
    }
  }

  void start(Exchange exchange, long nowMillis) {
    exchanges.add(exchange);
    exchange.start(handler, nowMillis);
  }

  void flush() {
    handler.flush();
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
