package io.lsd.experiments.peers;

import io.lsd.bench.ServerSpec;
import io.lsd.bench.Style;
import io.lsd.bench.Transactor;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.LsdServers;
import io.lsd.experiments.RatioTable;
import io.lsd.micro.KeySpace;
import io.lsd.micro.PaidSale;
import io.lsd.micro.SaleShape;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Sets the paid sale across partitions against the same sale on one, and its first shape also
 * against PostgreSQL.
 *
 * @param spec of LSD's servers, but for their partitions
 * @param databases the numbers of clients over which the threads are dealt out, on both sides
 * @param warmup how long new servers of LSD work before they are measured
 */
public record SaleComparison(
    ServerSpec spec,
    Style style,
    List<SaleShape> shapes,
    List<Integer> databases,
    int threads,
    boolean withPostgres,
    Duration warmup) {
  /** Without batches PostgreSQL gets slower as more clients wait for the hot rows. */
  private static final int UNBATCHED_CLIENTS = 2;

  /** A warm server needs this much less for another shape, and so does PostgreSQL's client. */
  private static final int SHORT_WARMUPS = 8;

  /** Prints the versions at once, and the table at the end. */
  public void run(RatioTable table, PrintWriter out, PrintWriter log) {
    try (LsdServers together = start(1);
        Postgres postgres = startPostgres(log)) {
      out.println(together.describe() + (postgres == null ? "" : ", " + postgres.describe()));
      out.flush();
      log.println("warming up one partition");
      entrant("one partition", together, shapes.get(0), databases.get(0)).warmUp(warmup);
      List<Entrant> peers = postgres == null ? List.of() : warmEntrants(postgres);
      for (int partitions : shapes.stream().map(SaleShape::partitions).distinct().toList()) {
        measure(partitions, together, peers, table, log);
      }
      out.print(table);
      together.elections().ifPresent(log::println);
      if (postgres != null) {
        out.println("\n" + Postgres.BATCH_CAVEAT);
        postgres.caveat().ifPresent(out::println);
      }
    }
  }

  private void measure(
      int partitions, LsdServers together, List<Entrant> peers, RatioTable table, PrintWriter log) {
    try (LsdServers spread = start(partitions)) {
      Duration length = warmup;
      for (SaleShape shape : shapes.stream().filter(s -> s.partitions() == partitions).toList()) {
        for (int count : databases) {
          String name = shape + (count == 1 ? "" : ", " + count + " databases");
          Entrant ours = entrant(name, spread, shape, count);
          log.println("warming up " + name);
          ours.warmUp(length);
          length = warmup.dividedBy(SHORT_WARMUPS);
          List<Entrant> rivals = new ArrayList<>();
          rivals.add(entrant("the same on one partition", together, shape, count));
          if (shape == shapes.get(0) && count == databases.get(0)) {
            rivals.addAll(peers);
          }
          table.measure(ours, rivals);
        }
      }
      spread.elections().ifPresent(log::println);
    }
  }

  private LsdServers start(int partitions) {
    return new LsdServers(spec.withPartitions(partitions).withOneServer(true));
  }

  private @Nullable Postgres startPostgres(PrintWriter log) {
    if (!withPostgres) {
      return null;
    }
    var programs = Programs.postgresFolder();
    if (programs.isEmpty()) {
      log.println("PostgreSQL is not installed, so skipped: apt install postgresql");
      return null;
    }
    return new Postgres(
        programs.get(), UNBATCHED_CLIENTS, spec.replicas(), IntUnaryOperator.identity());
  }

  private Entrant entrant(String name, LsdServers servers, SaleShape shape, int count) {
    List<Transactor> transactors =
        servers.databases(count).stream().map(each -> new Transactor(each, style)).toList();
    return new Entrant(
        name,
        () -> new PaidSale(transactors, KeySpace.fresh(), shape),
        threads,
        false,
        servers.processes());
  }

  private List<Entrant> warmEntrants(Postgres postgres) {
    SaleShape shape = shapes.get(0);
    List<Entrant> entrants =
        List.of(
            new Entrant(
                "PostgreSQL batched",
                () -> new PostgresSale(postgres, shape, true),
                threads,
                false,
                postgres.processes()),
            new Entrant(
                "PostgreSQL function, " + UNBATCHED_CLIENTS + " clients",
                () -> new PostgresSale(postgres, shape, false),
                UNBATCHED_CLIENTS,
                false,
                postgres.processes()));
    entrants.forEach(entrant -> entrant.warmUp(warmup.dividedBy(SHORT_WARMUPS)));
    return entrants;
  }
}
