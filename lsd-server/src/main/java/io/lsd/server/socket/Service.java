package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.ClusterMap;
import io.lsd.thrift.Feature;
import io.lsd.thrift.MemberReports;
import io.lsd.thrift.PackedCalls;
import io.lsd.thrift.generated.TRejected;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.MemberReport;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** What the calls of all connections share: the partition, the mailboxes and the open calls. */
final class Service {
  final PackedCalls.Decoder procedures = new PackedCalls.Decoder();

  /** Pollers ask once a second, or as rarely as keeps them all to a thousand times a second. */
  private static final int ASK_AGAIN_MILLIS = 1000;

  private final @Nullable TWelcome welcome;
  private final @Nullable MemberRouting routing;
  private final Access access;
  private final Buffers buffers;
  private final @Nullable Handler handler;
  private final Map<Long, Mailbox> mailboxes = new HashMap<>();
  private final Queue<Exchange> exchanges = new ArrayDeque<>();

  /** What the member has said in this round, which is as fresh as the calls of the round are. */
  private @Nullable TWelcome memberWelcome;

  Service(ClusterMap cluster, int index, Access access, Buffers buffers, Handler handler) {
    welcome =
        new TWelcome(cluster.engine().name(), index, cluster.addresses())
            .setFeatures(Feature.NAMES);
    this.access = access;
    this.buffers = buffers;
    this.handler = handler;
    this.routing = null;
  }

  /** For a member's port, which serves no partition itself. */
  Service(MemberRouting routing, Access access, Buffers buffers) {
    this.welcome = null;
    this.routing = routing;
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
  MemberRouting routing() throws TRejected {
    if (routing == null) {
      throw new TRejected("the server there is no member of a replicated cluster");
    }
    return routing;
  }

  /** The answer to a greeting that gets no partition. It must not be changed. */
  TWelcome memberWelcome() throws TRejected {
    if (memberWelcome == null) {
      MemberReport report = routing().report();
      List<String> addresses = Collections.nCopies(report.groups().size(), report.address());
      memberWelcome =
          new TWelcome(routing().engine().name(), -1, addresses)
              .setMember(MemberReports.encode(report))
              .setFeatures(Feature.NAMES)
              .setAskAgainMillis(Math.max(ASK_AGAIN_MILLIS, files().pollers()));
    }
    return memberWelcome;
  }

  boolean servesPartition() {
    return handler != null;
  }

  FileBudget files() {
    return buffers.bounds.files();
  }

  void authenticate(@Nullable String token, Transport caller) throws TRejected {
    if (!access.admits(token, caller::peer)) {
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
    memberWelcome = null;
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
