package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.api.LsdException;
import io.lsd.server.owner.EventLoop;
import io.lsd.server.owner.PartitionThreads;
import io.lsd.server.owner.Relief;
import io.lsd.thrift.FrameWriter;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.thrift.TException;
import org.apache.thrift.server.AbstractNonblockingServer;
import org.apache.thrift.transport.TTransport;
import org.apache.thrift.transport.TTransportException;
import org.apache.thrift.transport.TTransportFactory;
import org.jspecify.annotations.Nullable;

/**
 * Thrift's non-blocking server, with a select thread that also runs the partition's event loop. Two
 * threads take turns at that; see {@link Relief}.
 */
final class SelectLoop extends AbstractNonblockingServer {
  /** Null if its connections come from another loop. */
  private final @Nullable Acceptor acceptor;

  private final Bounds bounds;
  private final Service service;
  private final EventLoop eventLoop;
  private final Consumer<Throwable> onFailure;
  private final Owner owner;
  private final Relief relief = new Relief();
  private final Thread standIn;

  private final Set<AcceptedConnection> connections = new LinkedHashSet<>();

  /** Those that wait for memory, in the order in which they get it. */
  private final Set<AcceptedConnection> starved = new LinkedHashSet<>();

  /** Those with a call that came before the last one had returned. */
  private final Set<AcceptedConnection> revisits = new LinkedHashSet<>();

  /** Starts the thread. */
  static SelectLoop start(
      @Nullable ListeningSocket listener,
      Bounds bounds,
      Service service,
      EventLoop eventLoop,
      Consumer<Throwable> onFailure) {
    try {
      SelectLoop loop = new SelectLoop(listener, bounds, service, eventLoop, onFailure);
      loop.startThreads();
      return loop;
    } catch (IOException | TTransportException e) {
      throw new LsdException("cannot wait for calls: " + e.getMessage());
    }
  }

  private SelectLoop(
      @Nullable ListeningSocket listener,
      Bounds bounds,
      Service service,
      EventLoop eventLoop,
      Consumer<Throwable> onFailure)
      throws IOException, TTransportException {
    super(new Arguments(listener, new FrameWriter()));
    this.bounds = bounds;
    this.service = service;
    this.eventLoop = eventLoop;
    this.onFailure = onFailure;
    owner = new Owner();
    acceptor = listener == null ? null : new Acceptor(listener, bounds.files(), owner::admit);
    owner.setDaemon(true);
    owner.setName(service.threadName());
    standIn = PartitionThreads.daemon(service.threadName(), () -> owner.serve(false));
  }

  private static final class Arguments extends AbstractNonblockingServerArgs<Arguments> {
    Arguments(@Nullable ListeningSocket listener, FrameWriter writer) {
      super(listener);
      // Thrift sees only frames that are in memory already.
      maxReadBufferBytes = Long.MAX_VALUE;
      inputTransportFactory(new TTransportFactory());
      inputProtocolFactory(BoundedProtocol::new);
      outputTransportFactory(
          new TTransportFactory() {
            @Override
            public TTransport getTransport(TTransport unused) {
              return writer;
            }
          });
    }
  }

  @Override
  protected boolean startThreads() {
    eventLoop.wakeWith(owner::wakeupSelector);
    eventLoop.takeChores();
    standIn.start();
    owner.start();
    return true;
  }

  /** Any thread may call this. */
  @Override
  public void stop() {
    stopped_ = true;
    owner.wakeupSelector();
  }

  @Override
  protected void waitForShutdown() {
    for (Thread thread : List.of(owner, standIn)) {
      if (!thread.equals(Thread.currentThread())) {
        PartitionThreads.join(thread);
      }
    }
  }

  @Override
  protected boolean requestInvoke(FrameBuffer connection) {
    return ((AcceptedConnection) connection).invokeCall();
  }

  /** Serves a connection that another loop has accepted. For the owner thread. */
  void admit(Transport transport) throws IOException, TException {
    owner.admit(transport);
  }

  void revisit(AcceptedConnection connection) {
    revisits.add(connection);
  }

  void setStarved(AcceptedConnection connection, boolean isStarved) {
    if (isStarved) {
      starved.add(connection);
    } else if (!starved.isEmpty()) {
      starved.remove(connection);
    }
  }

  /** The connection is no longer a stranger. */
  void know(AcceptedConnection connection) {
    if (acceptor != null) {
      acceptor.forget(connection);
    }
  }

  void forget(AcceptedConnection connection) {
    know(connection);
    connections.remove(connection);
    starved.remove(connection);
    revisits.remove(connection);
  }

  /** The thread that owns the partition. */
  final class Owner extends AbstractSelectThread {
    private final List<SelectionKey> selected = new ArrayList<>();
    private final Consumer<SelectionKey> select = selected::add;
    private long sweepMillis = eventLoop.nowMillis();
    private long wakeMillis = sweepMillis;

    Owner() throws IOException {}

    @Override
    public void run() {
      serve(true);
    }

    private void serve(boolean ownsAtFirst) {
      boolean owns = ownsAtFirst || relief.standBy();
      try {
        try {
          while (owns && !stopped_) {
            round();
            Runnable chore = eventLoop.takeChore();
            if (chore != null) {
              // If the chore throws, the other thread takes over and shuts down.
              owns = false;
              owns = relief.run(chore) || relief.standBy();
              if (owns) {
                answer();
              }
            }
          }
        } finally {
          if (owns) {
            shutDown();
          }
        }
      } catch (IOException | RuntimeException | Error e) {
        onFailure.accept(e);
      }
    }

    private void shutDown() {
      relief.end();
      List.copyOf(connections).forEach(AcceptedConnection::close);
      if (acceptor != null) {
        stopListening();
      }
      ListeningSocket.closeQuietly(selector);
    }

    /**
     * Replies at once to what a chore has finished, and has the next round follow with no sleep.
     */
    private void answer() {
      eventLoop.runDue();
      wakeMillis = eventLoop.nowMillis();
      service.finishDue(wakeMillis);
    }

    private void round() throws IOException {
      long sleepMillis = Math.min(eventLoop.sleepMillis(), wakeMillis - eventLoop.nowMillis());
      if (sleepMillis > 0 && revisits.isEmpty()) {
        selector.select(select, sleepMillis);
      } else {
        selector.selectNow(select);
      }
      eventLoop.runDue();
      long now = eventLoop.nowMillis();
      if (!revisits.isEmpty()) {
        List<AcceptedConnection> due = List.copyOf(revisits);
        revisits.clear();
        due.forEach(connection -> connection.advance(0, now));
      }
      for (SelectionKey key : selected) {
        if (!(key.attachment() instanceof AcceptedConnection connection)) {
          requireNonNull(acceptor).accept(key, now);
        } else if (key.isValid()) {
          connection.advance(key.readyOps(), now);
        }
      }
      selected.clear();
      service.flush();
      if (now >= sweepMillis) {
        sweep(now);
      }
      wakeMillis = Math.min(sweepMillis, service.finishDue(eventLoop.nowMillis()));
      if (acceptor != null) {
        wakeMillis = Math.min(wakeMillis, acceptor.resumeIfDue(selector, now));
      }
      if (!starved.isEmpty()) {
        List.copyOf(starved).forEach(AcceptedConnection::watch);
      }
    }

    private AcceptedConnection admit(Transport transport) throws IOException, TException {
      SelectionKey key = transport.registerSelector(selector, SelectionKey.OP_READ);
      AcceptedConnection connection =
          new AcceptedConnection(SelectLoop.this, this, service, transport, key);
      key.attach(connection);
      connections.add(connection);
      return connection;
    }

    private void sweep(long nowMillis) {
      sweepMillis = nowMillis + bounds.stallMillis() / Bounds.SWEEPS_PER_STALL;
      List.copyOf(connections).forEach(connection -> connection.dropIfStalled(nowMillis));
      if (service.servesPartition() && bounds.files().isNearlyFull()) {
        connections.stream()
            .filter(AcceptedConnection::isDispensable)
            .sorted(Comparator.comparingInt(AcceptedConnection::quietSweeps).reversed())
            .toList()
            .forEach(this::dropIfNearlyFull);
      }
    }

    /** Its client connects again when it next has a request. */
    private void dropIfNearlyFull(AcceptedConnection idle) {
      if (bounds.files().isNearlyFull()) {
        idle.drop("it is idle, and newcomers need room");
      }
    }
  }
}
