package io.lsd.client.net;

import io.lsd.client.database.Threads;
import io.lsd.thrift.generated.TWelcome;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** A thread that asks one member what it leads: now and then, and often during a search. */
final class MemberPoller {
  private static final long SEARCHING_MILLIS = 20;

  /** Also an idle client must hear of new members before all that it knows are gone. */
  private static final long IDLE_MILLIS = 1000;

  private static final long SILENT_MILLIS = 500;

  private final Leaders leaders;
  private final String member;
  private final Credentials credentials;
  private final Thread thread;

  private volatile @Nullable Connection connection;
  private volatile @Nullable String error;
  private volatile boolean stopped;

  MemberPoller(Leaders leaders, String member, Credentials credentials) {
    this.leaders = leaders;
    this.member = member;
    this.credentials = credentials;
    this.thread = Threads.daemon("lsd-member-" + member, this::run);
  }

  void start() {
    thread.start();
  }

  Thread thread() {
    return thread;
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  /** Why the member is missing, or null if it answers. */
  @Nullable String error() {
    Connection open = connection;
    return open != null && open.silentMillis(Connection.nowMillis()) > SILENT_MILLIS
        ? "no answer"
        : error;
  }

  private void run() {
    while (!stopped) {
      try (Connection fresh = new Connection(credentials)) {
        connection = fresh;
        if (!stopped) {
          keepAsking(fresh);
        }
      } catch (IOException | TException | RuntimeException | OutOfMemoryError e) {
        connection = null;
        error = Connection.describe(e);
        pause();
      }
    }
  }

  private void keepAsking(Connection fresh) throws IOException, TException {
    TWelcome welcome = fresh.openMember(leaders.dial(member), Connection.NO_PARTITION);
    while (!stopped) {
      leaders.learn(welcome);
      error = null;
      pause();
      welcome = fresh.greetMember(Connection.NO_PARTITION);
    }
  }

  private void pause() {
    if (!stopped) {
      LockSupport.parkNanos(
          this,
          TimeUnit.MILLISECONDS.toNanos(leaders.isSearching() ? SEARCHING_MILLIS : IDLE_MILLIS));
    }
  }

  void stop() {
    stopped = true;
    Connection open = connection;
    if (open != null) {
      open.close();
    }
    wake();
  }
}
