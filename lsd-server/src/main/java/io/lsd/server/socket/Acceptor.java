package io.lsd.server.socket;

import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.thrift.TException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a port's new connections, which are strangers until they make a valid call. With no room
 * for another, the oldest stranger makes way, or newcomers wait in the system's queue. For the
 * port's thread.
 */
final class Acceptor {
  private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);
  private static final int ACCEPTS_PER_ROUND = 16;

  /** A port may always have this many, so that the strangers of another cannot block it. */
  private static final int OWN_STRANGERS = 4;

  /** In a crowd, newcomers would otherwise push each other out before any could greet. */
  private static final long GRACE_MILLIS = 100;

  private static final long PAUSE_MILLIS = 10;

  /** Starts to serve a connection. */
  interface Admitter {
    AcceptedConnection admit(Transport transport) throws IOException, TException;
  }

  private final ListeningSocket listener;
  private final FileBudget files;
  private final Admitter admitter;
  private final BoundedLog failures = new BoundedLog(LOG);

  /** When each came, oldest first. */
  private final Map<AcceptedConnection, Long> strangers = new LinkedHashMap<>();

  private long resumeMillis = Long.MIN_VALUE;

  Acceptor(ListeningSocket listener, FileBudget files, Admitter admitter) {
    this.listener = listener;
    this.files = files;
    this.admitter = admitter;
  }

  void accept(SelectionKey listening, long nowMillis) {
    Transport transport = null;
    try {
      for (int i = 0; i < ACCEPTS_PER_ROUND; i++) {
        boolean full = strangers.size() >= OWN_STRANGERS && !files.hasRoomForStranger();
        if (full && nowMillis - strangers.values().iterator().next() < GRACE_MILLIS) {
          pause(listening, nowMillis + PAUSE_MILLIS);
          return;
        }
        transport = listener.accept();
        if (transport == null) {
          return;
        }
        if (full) {
          strangers.keySet().iterator().next().drop("a newer one needs its place");
        }
        strangers.put(admitter.admit(transport), nowMillis);
        transport = null;
      }
    } catch (IOException | TException | OutOfMemoryError e) {
      if (transport != null) {
        transport.close();
      }
      failures.warn("Port " + listener.port() + " cannot take a connection: " + e.getMessage());
      pause(listening, nowMillis + GRACE_MILLIS);
    }
  }

  private void pause(SelectionKey listening, long untilMillis) {
    listening.interestOps(0);
    resumeMillis = untilMillis;
  }

  /** Listens again if a pause is over, and tells when to look again at the latest. */
  long resumeIfDue(Selector selector, long nowMillis) {
    if (nowMillis >= resumeMillis) {
      listener.registerSelector(selector);
      resumeMillis = Long.MAX_VALUE;
    }
    return resumeMillis;
  }

  /** The connection has made a valid call, or is gone. */
  void forget(AcceptedConnection connection) {
    strangers.remove(connection);
  }
}
