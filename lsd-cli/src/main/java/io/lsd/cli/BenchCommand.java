package io.lsd.cli;

import picocli.CommandLine.Command;

@Command(
    name = "bench",
    description = "Run a whole experiment, with tables and charts.",
    synopsisSubcommandLabel = "EXPERIMENT",
    subcommands = {
      PaperCommand.class,
      PeersCommand.class,
      ComparisonCommands.Sale.class,
      ComparisonCommands.Tpcc.class,
      ComparisonCommands.Ycsb.class,
      TurnsCommand.class,
      ThreadsCommand.class,
      FailoverCommand.class,
      ReplaceCommand.class,
      CostsCommand.class,
      QueueCommand.class,
      BackupCostsCommand.class,
      ExpiryCommand.class,
      WaitersCommand.class,
      RangesCommand.class,
      MemoryCommand.class
    },
    footer = {"", "Example:", "  lsd bench peers"})
final class BenchCommand {}
