package io.lsd.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The root command, and the options that every command inherits from it. */
@Command(
    name = "lsd",
    description = "A partitioned, strictly serializable key-value store with lazy transactions.",
    resourceBundle = "io.lsd.cli.help",
    versionProvider = LsdCommand.Version.class,
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {
      ServerCommand.class,
      StatusCommand.class,
      ClusterCommand.class,
      BenchCommand.class,
      DemoCommand.class,
      MicroCommand.class,
      SimulateCommand.class,
      TpccCommand.class,
      VerifyCommand.class,
      ShellCommand.class,
      ExportCommand.class,
      ImportCommand.class,
      HistoryCommand.class,
      ChangesCommand.class,
      BackupCommand.class,
      RestoreCommand.class,
      CompletionCommand.class,
    },
    footer = {
      "",
      "'lsd help COMMAND' lists a command's options.",
      "Exit codes: 0 done, 1 failed, 2 wrong usage, 3 damaged data.",
      "",
      "Example:",
      "  lsd server --data ./data"
    })
final class LsdCommand {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(names = "--version", versionHelp = true, description = "Show the version.")
  boolean version;

  @Option(
      names = Arguments.CONFIG_OPTION,
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description = "Read options from FILE, one 'name = value' a line. The command line wins.")
  @Nullable Path config;

  private boolean verbose;

  @Option(
      names = "--verbose",
      scope = ScopeType.INHERIT,
      description = "Log in detail, and show the stack trace of a failure.")
  void setVerbose(boolean verbose) {
    this.verbose = verbose;
    if (verbose && LoggerFactory.getLogger("io.lsd") instanceof Logger logger) {
      logger.setLevel(Level.DEBUG);
    }
  }

  boolean isVerbose() {
    return verbose;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = LsdCommand.class.getPackage().getImplementationVersion();
      return new String[] {"lsd " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
