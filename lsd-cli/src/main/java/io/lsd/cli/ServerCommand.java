package io.lsd.cli;

import io.lsd.api.LsdException;
import io.lsd.raft.member.Member;
import io.lsd.server.node.Node;
import io.lsd.server.node.Server;
import io.lsd.server.socket.ServerCertificate;
import java.io.PrintWriter;
import java.security.Security;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

@Command(
    name = "server",
    description = "Serve a data directory until stopped.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  lsd server --data ./data",
      "  lsd server --data ./data --listen a:7400 --members a:7400,b:7400,c:7400 \\",
      "      --token-file ./token",
      "  lsd server --data ./data --cluster a:7400,b:7400 --partition 1 \\",
      "      --token-file ./token"
    })
final class ServerCommand implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCommand.class);

  @Spec CommandSpec spec;
  @Mixin ServerOptions options;

  @Override
  public void run() {
    forgetNamesSoon();
    try (Server node = start()) {
      Thread onSignal = new Thread(() -> shutDown(node), "lsd-shutdown");
      Runtime.getRuntime().addShutdownHook(onSignal);
      Thread.setDefaultUncaughtExceptionHandler(this::crash);
      LOG.info(
          "Started {} on {}, with the data in {} (pid {})",
          new LsdCommand.Version().getVersion()[0],
          node.address(),
          options.data.toAbsolutePath(),
          ProcessHandle.current().pid());
      PrintWriter out = spec.commandLine().getOut();
      out.println("ready on " + node.address());
      node.metricsAddress().ifPresent(address -> out.println("metrics on " + address));
      out.flush();
      Optional<LsdException> failure = awaitEnd(node);
      Runtime.getRuntime().removeShutdownHook(onSignal);
      if (failure.isPresent()) {
        throw failure.get();
      }
    }
    LOG.info("Stopped");
  }

  /**
   * A peer that restarts may have another IP, and the JVM would keep the old one for 30 seconds. It
   * reads these settings at its first look-up.
   */
  private static void forgetNamesSoon() {
    if (Security.getProperty("networkaddress.cache.ttl") == null
        && System.getProperty("sun.net.inetaddr.ttl") == null) {
      Security.setProperty("networkaddress.cache.ttl", "5");
      Security.setProperty("networkaddress.cache.negative.ttl", "1");
    }
  }

  /** Meanwhile it has the certificate looked at, whose end must be logged on a quiet server too. */
  private Optional<LsdException> awaitEnd(Server node) {
    ServerCertificate certificate = options.access().certificate();
    CompletableFuture<Optional<LsdException>> end = node.end();
    while (certificate != null && !end.isDone()) {
      certificate.check();
      CompletableFuture.anyOf(
              end, new CompletableFuture<>().completeOnTimeout(true, 1, TimeUnit.MINUTES))
          .join();
    }
    return end.join();
  }

  private Server start() {
    try {
      return options.isMember()
          ? Member.start(options.memberSettings())
          : Node.start(options.settings());
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }

  /** Halts, because the JVM would report even a clean stop by a signal as a failure. */
  private static void shutDown(Server node) {
    node.close();
    LOG.info("Stopped on a signal");
    Runtime.getRuntime()
        .halt(node.end().getNow(Optional.empty()).map(ErrorReport::exitCode).orElse(ExitCode.OK));
  }

  /** A server that has lost a thread may hang, but one that has ended is restarted. */
  private void crash(Thread thread, Throwable failure) {
    try {
      Throwable reported =
          failure instanceof Error
              ? failure
              : new LsdException("internal error in " + thread.getName() + ": " + failure, failure);
      new ErrorReport(spec.commandLine().getErr())
          .failed(spec.commandLine(), reported, !(failure instanceof OutOfMemoryError));
      spec.commandLine().getErr().flush();
    } finally {
      Runtime.getRuntime().halt(ErrorReport.exitCode(failure));
    }
  }
}
