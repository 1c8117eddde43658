package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.server.node.Endpoint;
import io.lsd.server.node.MetricsServer;
import io.lsd.server.node.Sample;
import io.lsd.server.socket.Access;
import io.lsd.tools.archive.Backup;
import io.lsd.tools.archive.Check;
import io.lsd.tools.backup.ExitHook;
import io.lsd.tools.progress.Progress;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "backup",
    description = {
      "Bring a backup directory up to date, so that any moment can be restored.",
      "The cluster must keep history."
    },
    footer = {
      "",
      "Examples:",
      "  lsd backup /backups/shop --follow --keep 7d",
      "  lsd backup /backups/shop --check"
    })
final class BackupCommand implements Callable<Integer> {
  private static final int LAST_SAVE_SECONDS = 10;
  private static final Duration HEALTHY_LAG = Duration.ofMinutes(5);

  @Spec CommandSpec spec;
  @Mixin ConnectOptions cluster;

  @Parameters(paramLabel = "DIR", description = "New, empty, or an earlier backup of this cluster.")
  Path directory;

  @Option(names = "--follow", description = "Go on until it is stopped, and save every 5 seconds.")
  boolean follow;

  @Option(
      names = "--keep",
      paramLabel = "DURATION",
      converter = Converters.ToDuration.class,
      description = "Remove what is not needed to go back this far, such as 7d. Default: keep all.")
  @Nullable Duration keep;

  @Option(
      names = "--check",
      description = "Only verify DIR, and say which times it can restore. This needs no server.")
  boolean check;

  @Option(
      names = "--metrics",
      paramLabel = "HOST:PORT",
      converter = Converters.ToEndpoint.class,
      description = "With --follow: serve /metrics and /health, which tell how far it lags.")
  @Nullable Endpoint metrics;

  @Override
  public Integer call() throws IOException {
    if (check && (follow || keep != null)) {
      throw new ParameterException(
          spec.commandLine(), "--check changes nothing; leave out --follow and --keep");
    }
    if (metrics != null && !follow) {
      throw new ParameterException(spec.commandLine(), "--metrics needs --follow");
    }
    PrintWriter out = spec.commandLine().getOut();
    Progress progress = Progress.on(spec.commandLine().getErr());
    if (check) {
      out.println(Check.of(directory, progress));
      return ExitCode.OK;
    }
    Backup.Settings settings = new Backup.Settings(keep, cluster.clientOptions().deadline());
    try (Database db = cluster.connect();
        Backup backup = Backup.open(db, directory, settings, progress)) {
      if (follow) {
        follow(backup);
      } else {
        out.println(backup.update());
      }
    }
    return ExitCode.OK;
  }

  private void follow(Backup backup) throws IOException {
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Runnable stop =
        () -> {
          backup.stop();
          ended.completeOnTimeout(false, LAST_SAVE_SECONDS, TimeUnit.SECONDS).join();
        };
    Instant start = Instant.now();
    try (MetricsServer server = metrics == null ? null : new MetricsServer(metrics, Access.OPEN);
        ExitHook hook = new ExitHook(stop)) {
      if (server != null) {
        server.serve(() -> sample(backup.reached().orElse(start)));
      }
      backup.follow();
    } finally {
      ended.complete(true);
    }
  }

  private static Sample sample(Instant reached) {
    Duration lag = Duration.between(reached, Instant.now());
    return new Sample(
        Map.of("backup_lag_millis", Math.max(0, lag.toMillis())),
        Map.of(),
        lag.compareTo(HEALTHY_LAG) > 0 ? List.of("the backup ends at " + reached) : List.of());
  }
}
