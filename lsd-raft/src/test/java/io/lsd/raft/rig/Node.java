package io.lsd.raft.rig;

import io.lsd.api.LsdException;
import io.lsd.cc.engine.Engine;
import io.lsd.raft.directory.InitialSettings;
import io.lsd.raft.member.Member;
import io.lsd.raft.member.MemberSettings;
import io.lsd.raft.member.Members;
import io.lsd.raft.replica.Insides;
import io.lsd.raft.replica.Replica;
import io.lsd.server.directory.Directories;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.BindException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * A place for one real member. Its starts and stops happen in order, in the background, so that any
 * step of the others can fall within them. Thread-safe.
 */
final class Node {
  final int number;

  /** Where the others reach it, through its relay. */
  final String address = Members.freeAddress();

  final String listen = Members.freeAddress();
  final Path data;
  final Disk disk;

  /** Null for one that joins. */
  volatile InitialSettings founding;

  /** Whether the cluster has been asked to forget it, and so may refuse it. */
  volatile boolean leaving;

  private final Journal journal;
  private final Supplier<List<Node>> others;
  private CompletableFuture<?> work = CompletableFuture.completedFuture(null);
  private volatile Member member;
  private volatile boolean silent;
  private volatile boolean joined;
  private volatile Insides.Log log;

  Node(int number, Path directory, Disk disk, Journal journal, Supplier<List<Node>> others) {
    this.number = number;
    this.data = directory.resolve("member-" + number);
    this.disk = disk;
    this.journal = journal;
    this.others = others;
  }

  boolean isUp() {
    return member != null && !silent;
  }

  /** Whether it has crashed, and only its threads are still to end. */
  boolean isSilent() {
    return silent;
  }

  synchronized boolean isBusy() {
    return !work.isDone();
  }

  /** Null unless it is up and has one open. */
  Replica replica() {
    Member current = member;
    return current == null || silent ? null : current.replica(0);
  }

  /** As it last was; null if it has had no replica since it started. */
  Insides.Log log() {
    Replica replica = replica();
    try {
      log = replica == null ? log : Insides.log(replica);
    } catch (IllegalStateException expected) {
      // It is being opened anew.
    }
    return log;
  }

  private synchronized void then(Runnable step) {
    work =
        work.thenRunAsync(step, Rig::daemon)
            .exceptionally(
                failure -> {
                  journal.violation("%s failed to start or stop: %s", this, Rig.trace(failure));
                  return null;
                });
  }

  void start() {
    then(
        () -> {
          if (member == null) {
            open();
          }
        });
  }

  private void open() {
    disk.refused = false;
    log = null;
    List<String> members =
        founding != null
            ? founding.members()
            : others.get().stream()
                .filter(other -> !other.equals(this) && other.isUp())
                .map(other -> joined ? other.address : other.listen)
                .toList();
    if (members.isEmpty() && !joined) {
      return;
    }
    try {
      Member started =
          Member.start(
              new MemberSettings(
                  data,
                  Engine.OCC_LSD,
                  Endpoint.parse(listen),
                  Endpoint.parse(address),
                  founding,
                  members,
                  Access.OPEN,
                  null,
                  false,
                  null));
      joined = true;
      member = started;
      journal.note("%s is up", this);
      var unused = started.end().thenAccept(failure -> ended(started, failure));
    } catch (LsdException refusal) {
      journal.note("%s is refused: %s", this, refusal.getMessage());
      if (joined && !leaving && !(refusal.getCause() instanceof BindException)) {
        journal.violation("%s cannot start again: %s", this, refusal.getMessage());
      }
    }
  }

  private void ended(Member ended, Optional<LsdException> failure) {
    journal.note("%s exits: %s", this, failure.map(Throwable::getMessage).orElse("it is removed"));
    if (!leaving && !disk.refused && !silent) {
      journal.violation("%s has stopped by itself: %s", this, failure.map(Rig::trace).orElse(""));
    }
    then(
        () -> {
          if (ended.equals(member)) {
            halt();
          }
        });
  }

  /** Nothing that it says or does from now on reaches another member. */
  void crash() {
    then(this::halt);
  }

  private void halt() {
    if (member != null) {
      silent = true;
      disk.health = Disk.Health.SOUND;
      member.halt();
      member = null;
      silent = false;
    }
  }

  /** As SIGTERM does, with a handover. */
  void stop() {
    then(
        () -> {
          if (member != null) {
            member.close();
            member = null;
          }
        });
  }

  /** It joins when it next starts. */
  void replaceDisk() {
    then(
        () -> {
          halt();
          founding = null;
          joined = false;
          try {
            Directories.delete(data);
          } catch (IOException failure) {
            throw new UncheckedIOException(failure);
          }
        });
  }

  @Override
  public String toString() {
    return "member " + number;
  }
}
