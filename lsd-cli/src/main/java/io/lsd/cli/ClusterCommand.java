package io.lsd.cli;

import io.lsd.raft.admin.Mover;
import io.lsd.tools.progress.Progress;
import java.io.PrintWriter;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "cluster",
    description = "Move the replicas of a replicated cluster while it serves.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {ClusterCommand.Balance.class, ClusterCommand.Remove.class},
    footer = {"", "Example:", "  lsd cluster balance --connect a:7400"})
final class ClusterCommand {
  private static final String NOTE =
      "The members do the moving, so it is safe to interrupt; run it again to watch it finish.";

  @Command(
      name = "balance",
      description = {"Spread replicas and leaders evenly over the members.", NOTE},
      footer = {"", "Example:", "  lsd cluster balance --replicas 5 --connect a:7400"})
  static final class Balance implements Runnable {
    @Spec CommandSpec spec;
    @Mixin ConnectOptions connect;

    @Option(
        names = "--replicas",
        paramLabel = "R",
        description = "Also change the number of copies of each partition.")
    @Nullable Integer replicas;

    @Override
    public void run() {
      move(spec, connect, mover -> mover.balance(replicas), "the cluster is balanced");
    }
  }

  @Command(
      name = "remove",
      description = {"Move a member's replicas away, be it up or dead, and then forget it.", NOTE},
      footer = {"", "Example:", "  lsd cluster remove c:7400 --connect a:7400"})
  static final class Remove implements Runnable {
    @Spec CommandSpec spec;
    @Mixin ConnectOptions connect;

    @Parameters(paramLabel = "ADDRESS", description = "The member, as lsd status shows it.")
    String address;

    @Override
    public void run() {
      move(
          spec,
          connect,
          mover -> mover.remove(address.strip()),
          address + " is no longer a member");
    }
  }

  private static void move(
      CommandSpec spec, ConnectOptions connect, Consumer<Mover> change, String done) {
    PrintWriter out = spec.commandLine().getOut();
    try (MoveProgress progress = new MoveProgress(out, Progress.on(spec.commandLine().getErr()));
        Mover mover = new Mover(connect.addresses(), connect.clientOptions(), progress)) {
      change.accept(mover);
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(spec.commandLine(), ErrorReport.describe(mistake), mistake);
    }
    out.println(done);
  }
}
