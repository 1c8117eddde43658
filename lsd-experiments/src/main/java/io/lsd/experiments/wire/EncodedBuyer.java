package io.lsd.experiments.wire;

import io.lsd.api.LazyLong;
import io.lsd.api.Value;
import io.lsd.cc.Context;
import io.lsd.cc.Footprint;
import io.lsd.cc.TransactionId;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import io.lsd.micro.ItemForSale;
import io.lsd.micro.Ledger;
import io.lsd.thrift.Requests;
import io.lsd.thrift.generated.PartitionService;
import io.lsd.thrift.generated.TAcknowledge;
import io.lsd.thrift.generated.TCall;
import io.lsd.thrift.generated.TEmpty;
import io.lsd.thrift.generated.TNumberedReply;
import io.lsd.thrift.generated.TNumberedRequest;
import io.lsd.thrift.generated.TReplies;
import io.lsd.thrift.generated.TReply;
import io.lsd.thrift.generated.TRequest;
import io.lsd.thrift.generated.lsdConstants;
import io.lsd.twopc.message.CommitId;
import io.lsd.twopc.message.Request;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.thrift.TConfiguration;
import org.apache.thrift.TException;
import org.apache.thrift.protocol.TBinaryProtocol;
import org.apache.thrift.transport.TSocket;
import org.apache.thrift.transport.TTransport;
import org.apache.thrift.transport.layered.TFramedTransport;

/**
 * A client of one unreplicated partition that plans the checkout once, and then only numbers and
 * sends it. It retries nothing. For one thread.
 */
public final class EncodedBuyer implements AutoCloseable {
  private static final int TIMEOUT_MILLIS = 30_000;
  private static final int WAIT_MILLIS = 1000;

  private final long client = new SecureRandom().nextLong();
  private final List<Footprint> checkouts;
  private final TTransport transport;
  private final PartitionService.Client server;
  private final long session;
  private List<Long> answered = List.of();
  private long nextSequence;
  private long nextNumber;

  public EncodedBuyer(String address, ItemForSale item) {
    checkouts =
        IntStream.rangeClosed(1, Ledger.LARGEST_ORDER)
            .mapToObj(quantity -> checkout(item, quantity))
            .toList();
    int colon = address.lastIndexOf(':');
    int port = Integer.parseInt(address.substring(colon + 1));
    try {
      transport =
          new TFramedTransport(
              new TSocket(new TConfiguration(), address.substring(0, colon), port, TIMEOUT_MILLIS));
      transport.open();
      server = new PartitionService.Client(new TBinaryProtocol(transport));
      server.hello("", lsdConstants.PROTOCOL_VERSION);
    } catch (TException failure) {
      throw new IllegalStateException("cannot reach " + address + ": " + failure, failure);
    }
    session = exchange(List.of(TRequest.openSession(new TEmpty()))).get(0).getOpened();
  }

  private static Footprint checkout(ItemForSale item, int quantity) {
    EncodedKey stock = (EncodedKey) item.stock();
    EncodedKey lastOrder = (EncodedKey) item.lastOrder();
    Scope scope = new Scope();
    LazyLong left = Futures.ofValue(Expr.read(stock, scope)).asLong();
    LazyLong id = Futures.ofValue(Expr.read(lastOrder, scope)).orElse(0).asLong().add(1);
    ProgramBuilder nodes = new ProgramBuilder(Map.of());
    var inStock = new Footprint.Requirement(nodes.add(Futures.expr(left.gte(quantity))), "");
    int idNode = nodes.add(Futures.expr(id));
    List<Footprint.Write> writes =
        List.of(
            new Footprint.Write(stock, List.of(), nodes.add(Futures.expr(left.sub(quantity)))),
            new Footprint.Write(lastOrder, List.of(), idNode),
            new Footprint.Write(
                (EncodedKey) item.orderPrefix(),
                List.of(new Footprint.Hole(idNode, KeyGroup.NONE.key())),
                nodes.add(Expr.constant(Value.of(quantity)))));
    return new Footprint(nodes.build(), List.of(), List.of(), List.of(inStock), writes, Usage.NONE);
  }

  /** Commits that many checkouts in one call, which also acknowledges those of the last. */
  public void buy(int quantity, int times) {
    List<TRequest> requests = new ArrayList<>(times + 1);
    requests.add(
        TRequest.acknowledge(new TAcknowledge().setSession(session).setSequences(answered)));
    answered = new ArrayList<>(times);
    long nowMillis = System.currentTimeMillis();
    while (answered.size() < times) {
      long sequence = nextSequence++;
      Request commit =
          new Request.Commit(
              new Context(new TransactionId(nowMillis, client, sequence, 0), 0, false),
              new CommitId(0, session, sequence),
              checkouts.get(quantity - 1),
              List.of());
      requests.add(Requests.encode(commit, Set.of()));
      answered.add(sequence);
    }
    for (TReply reply : exchange(requests)) {
      if (!reply.isSetCommitted() && !reply.isSetDone()) {
        throw new IllegalStateException("the server did not commit a checkout: " + reply);
      }
    }
  }

  private List<TReply> exchange(List<TRequest> requests) {
    List<TNumberedRequest> numbered = new ArrayList<>(requests.size());
    for (TRequest request : requests) {
      numbered.add(new TNumberedRequest(nextNumber++, request, TIMEOUT_MILLIS));
    }
    List<TReply> replies = new ArrayList<>(requests.size());
    TCall call = new TCall().setClient(client).setRequests(numbered);
    try {
      for (int waits = 0; waits <= TIMEOUT_MILLIS / WAIT_MILLIS + requests.size(); waits++) {
        TReplies some = server.exchange(call);
        for (TNumberedReply reply : some.getReplies()) {
          replies.add(reply.getReply());
        }
        if (replies.size() == requests.size()) {
          return replies;
        }
        call =
            new TCall().setClient(client).setMailbox(some.getMailbox()).setWaitMillis(WAIT_MILLIS);
      }
    } catch (TException failure) {
      throw new IllegalStateException("a call to the server failed: " + failure, failure);
    }
    throw new IllegalStateException("the server left checkouts unanswered");
  }

  @Override
  public void close() {
    try (transport) {
      exchange(
          List.of(TRequest.acknowledge(new TAcknowledge().setSession(session).setClose(true))));
    }
  }
}
