package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.bench.Transactor;
import io.lsd.micro.PaidSale;
import io.lsd.micro.SaleShape;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "sale",
    description = {
      "Debit a wallet, credit a seller, and store the order under the next number.",
      "By default one temporary server holds as many partitions as the shape is meant for. With"
          + " --partitions 1 the same sale has all its keys together."
    },
    footer = {"", "Example:", "  lsd micro sale --shape two-hot --databases 16"})
final class SaleCommand implements Callable<Integer> {
  @Mixin MicroOptions options;

  @Option(
      names = "--shape",
      paramLabel = "SHAPE",
      description = "Where the keys lie: ${COMPLETION-CANDIDATES}. Default: two-hot.")
  SaleShape shape = SaleShape.TWO_HOT;

  @Option(
      names = "--databases",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "Deal the clients out over N Database objects, as N processes. Default: 1.")
  int databases = 1;

  @Override
  public Integer call() {
    options.target.defaultToOneServer(shape.partitions());
    return options.run(
        (first, keys) -> {
          List<Transactor> transactors = new ArrayList<>(List.of(first));
          while (transactors.size() < databases) {
            Database another = options.target.connectAgain();
            transactors.add(new Transactor(another, first.style()));
          }
          return new PaidSale(transactors, keys, shape);
        },
        report -> report.with("shape", shape.toString()).with("databases", databases));
  }
}
