package io.lsd.client.routing;

import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.thread.Threads;
import io.lsd.thrift.generated.TWelcome;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.thrift.TException;
import org.jspecify.annotations.Nullable;

/** A thread that asks one member what it leads: now and then, and often during a search. */
final class MemberPoller implements Leaders.Informant {
  /** Also an idle client must hear of new members before all that it knows are gone. */
  private static final int IDLE_MILLIS = 1000;

  /** A member with many clients has them ask less often, up to this. */
  private static final int LONGEST_IDLE_MILLIS = 30_000;

  /** How many times as often it asks during a search. */
  private static final int SEARCH_FACTOR = 50;

  private static final long SILENT_MILLIS = 500;

  private final Leaders leaders;
  private final String member;
  private final Credentials credentials;
  private final Thread thread;

  private volatile @Nullable Connection connection;
  private volatile @Nullable Throwable failure;
  private volatile @Nullable MemberReport report;
  private volatile boolean stopped;
  private int idleMillis = IDLE_MILLIS;

  MemberPoller(Leaders leaders, String member, Credentials credentials) {
    this.leaders = leaders;
    this.member = member;
    this.credentials = credentials;
    this.thread = Threads.daemon("lsd-member-" + member, this::run);
  }

  MemberPoller start() {
    thread.start();
    return this;
  }

  @Override
  public void wake() {
    LockSupport.unpark(thread);
  }

  @Override
  public @Nullable Throwable failure() {
    Connection open = connection;
    return open != null && open.silentMillis(Connection.nowMillis()) > SILENT_MILLIS
        ? new SocketTimeoutException("no answer")
        : failure;
  }

  @Override
  public @Nullable MemberReport report() {
    return failure() == null ? report : null;
  }

  private void run() {
    while (!stopped) {
      try {
        askOnNewConnection();
      } catch (OutOfMemoryError e) {
        failure = e;
        pause();
      }
    }
  }

  private void askOnNewConnection() {
    try (Connection fresh = new Connection(credentials)) {
      connection = fresh;
      if (!stopped) {
        keepAsking(fresh);
      }
    } catch (IOException | TException | RuntimeException e) {
      connection = null;
      failure = e;
      idleMillis = IDLE_MILLIS;
      leaders.review();
      pause();
    }
  }

  private void keepAsking(Connection fresh) throws IOException, TException {
    TWelcome welcome = fresh.openMember(leaders.dial(member), Connection.NO_PARTITION);
    while (!stopped) {
      hear(welcome);
      pause();
      try {
        welcome = fresh.greetMember(Connection.NO_PARTITION);
      } catch (SocketTimeoutException silent) {
        failure = silent;
        throw silent;
      } catch (IOException closed) {
        // A full member hangs up after each answer, so only a new connection tells if it is gone.
        return;
      }
    }
  }

  private void hear(TWelcome welcome) throws IOException {
    MemberReport heard = leaders.check(welcome);
    if (!heard.address().equals(member) && leaders.isMember(member)) {
      leaders.learn(heard);
      // The next connection looks the name up again.
      throw new IOException(heard.address() + " answers at its address");
    }
    idleMillis = Math.max(IDLE_MILLIS, Math.min(LONGEST_IDLE_MILLIS, welcome.askAgainMillis));
    report = heard;
    failure = null;
    leaders.learn(heard);
  }

  private void pause() {
    if (!stopped) {
      long millis = leaders.isSearching() ? idleMillis / SEARCH_FACTOR : idleMillis;
      LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(millis));
    }
  }

  @Override
  public Thread stop() {
    stopped = true;
    Connection open = connection;
    if (open != null) {
      open.close();
    }
    wake();
    return thread;
  }
}
