package io.lsd.bench;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** A private temporary folder and the processes that use it. All go, however this process ends. */
public final class Scratch implements AutoCloseable {
  private static final int FIRST_PORT = 10_000;
  private static final int PORTS = 22_000;
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(PORTS));

  private final Path folder;
  private final Watchdog watchdog;
  private final Thread hook = new Thread(this::remove, "bench-cleanup");
  private final List<Child> children = new ArrayList<>();
  private final List<Child> families = new ArrayList<>();
  private boolean removed;

  public Scratch() {
    try {
      folder = Files.createTempDirectory("lsd-").toAbsolutePath();
      // The pause lets the children's own watchdogs stop them first.
      watchdog = new Watchdog("sleep 2; rm -rf -- \"$1\"", folder.toString());
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot set up a temporary folder", failure);
    }
    Runtime.getRuntime().addShutdownHook(hook);
  }

  public Path folder() {
    return folder;
  }

  /** A warning if temporary folders are in memory, where a sync costs and guarantees nothing. */
  public static Optional<String> syncWarning() {
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));
    try {
      return Optional.of(Files.getFileStore(parent).type())
          .filter(type -> type.equals("tmpfs") || type.equals("ramfs"))
          .map(
              type ->
                  "warning: %s is in memory (%s), so no sync reaches a disk; choose another folder with LSD_JAVA_OPTS=-Djava.io.tmpdir=DIR"
                      .formatted(parent, type));
    } catch (IOException unknown) {
      return Optional.empty();
    }
  }

  /**
   * A free loopback port. It lies below the range for outgoing connections, one of which could
   * otherwise take it while its server is down.
   */
  public static int freePort() {
    for (int tried = 0; tried < PORTS; tried++) {
      int port = FIRST_PORT + NEXT_PORT.getAndIncrement() % PORTS;
      try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException expected) {
        // It is taken: try the next.
      }
    }
    throw new IllegalStateException("no loopback port is free");
  }

  /** A free loopback port whose successor is free too, and is not handed out. */
  public static int freePortPair() {
    int first = freePort();
    for (int tried = 0; tried < PORTS; tried++) {
      int second = freePort();
      if (second == first + 1) {
        return first;
      }
      first = second;
    }
    throw new IllegalStateException("no two neighbouring loopback ports are free");
  }

  /** Starts a process, which the named signal, such as {@code KILL}, stops in the end. */
  public synchronized Child start(String name, ProcessBuilder command, String stopSignal) {
    if (removed) {
      throw new IllegalStateException("cannot start " + name + " while shutting down");
    }
    try {
      Child child = new Child(name, command, folder.resolve(children.size() + ".log"), stopSignal);
      children.add(child);
      return child;
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot start " + name + ": " + failure.getMessage(), failure);
    }
  }

  /** Starts a process that may not pass a signal on, such as a shell. Its descendants go too. */
  public synchronized Child startFamily(String name, ProcessBuilder command) {
    Child child = start(name, command, "TERM");
    families.add(child);
    return child;
  }

  /** The processes that are alive, without their descendants. */
  public synchronized List<ProcessHandle> processes() {
    return children.stream().filter(Child::isAlive).map(Child::handle).toList();
  }

  @Override
  public void close() {
    remove();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException expected) {
      // The hooks are running already.
    }
  }

  private synchronized void remove() {
    if (removed) {
      return;
    }
    removed = true;
    families.forEach(child -> child.handle().descendants().forEach(ProcessHandle::destroy));
    children.forEach(Child::stop);
    delete(folder);
    watchdog.dismiss();
  }

  /** Deletes a folder with all that is in it. */
  static void delete(Path folder) {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException failure) {
      throw new UncheckedIOException("cannot remove " + folder, failure);
    }
  }
}
