package io.lsd.micro.peers;

import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.Progress;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.Table;
import io.lsd.micro.Microbenchmark;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Runs every form at every load, round after round, so that a machine that drifts is unfair to
 * nobody. All servers stay up from the first run to the last.
 *
 * @param replicas how many copies each store keeps
 * @param clients the sweep for the forms that block
 * @param warmup how long each form runs before the first round, for the JIT compilers
 * @param window how long each run measures, after a fifth as long to settle
 * @param serverHeap of LSD's servers; null for the default
 */
public record Comparison(
    int replicas,
    List<Integer> clients,
    int rounds,
    Duration warmup,
    Duration window,
    long seed,
    @Nullable String serverHeap) {

  /** Prints the tables and writes the files. Fails if any store's data is wrong after a run. */
  public void run(Path folder, PrintWriter out, PrintWriter log) throws IOException {
    Files.createDirectories(folder);
    // A folder that cannot be written should not cost a whole run to find out.
    Files.delete(Files.createTempFile(folder, "peers", null));
    List<Contender> contenders = new ArrayList<>();
    Results results;
    try {
      start(contenders, log);
      out.println(contenders.stream().map(Contender::describe).collect(Collectors.joining(", ")));
      out.flush();
      results = measure(contenders, log);
    } finally {
      contenders.forEach(Contender::close);
    }
    out.printf(
        "Medians of %s x %s s on %s cores. Every reply synced, the data of every run verified.%n%n",
        rounds, window.toMillis() / 1000.0, Runtime.getRuntime().availableProcessors());
    out.println(results.figures());
    if (contenders.size() > 1) {
      out.println(results.ratios());
    }
    contenders.forEach(contender -> contender.caveat().ifPresent(out::println));
    out.flush();
    Files.writeString(folder.resolve("peers.csv"), results.csv());
    results.drawBest(folder.resolve("peers.png"));
    results.drawSweep(folder.resolve("peers-clients.png"));
    log.println("wrote peers.csv, peers.png and peers-clients.png in " + folder);
  }

  private void start(List<Contender> contenders, PrintWriter log) {
    ServerSpec lazy = ServerSpec.of("occ-lsd", 1).withHeap(serverHeap);
    if (replicas == 1) {
      contenders.add(
          new LsdContender(lazy, Form.LSD_REQUIRE, Form.LSD_INTERACTIVE, Form.LSD_ASYNCHRONOUS));
    } else {
      ServerSpec classic = ServerSpec.of("occ", 1).withHeap(serverHeap);
      contenders.add(
          new LsdContender(lazy.withReplicas(replicas), Form.LSD_REQUIRE, Form.LSD_ASYNCHRONOUS));
      contenders.add(new LsdContender(classic.withReplicas(replicas), Form.LSD_CLASSIC));
      contenders.add(
          new LsdContender(lazy, Form.LSD_UNREPLICATED, Form.LSD_UNREPLICATED_ASYNCHRONOUS));
      Programs.etcd()
          .ifPresentOrElse(
              program -> contenders.add(new Etcd(program, replicas)),
              () -> log.println("etcd is not installed, so skipped: apt install etcd-server"));
    }
    Programs.postgresFolder()
        .ifPresentOrElse(
            programs -> contenders.add(new Postgres(programs, Collections.max(clients), replicas)),
            () -> log.println("PostgreSQL is not installed, so skipped: apt install postgresql"));
    Programs.redisServer()
        .ifPresentOrElse(
            program -> contenders.add(new Redis(program, replicas)),
            () -> log.println("Redis is not installed, so skipped: apt install redis-server"));
  }

  private Results measure(List<Contender> contenders, PrintWriter log) {
    Map<Form, Contender> forms = new EnumMap<>(Form.class);
    contenders.forEach(contender -> contender.forms().forEach(form -> forms.put(form, contender)));
    List<Series> all = new ArrayList<>();
    forms.forEach(
        (form, contender) -> {
          List<Integer> loads = form.blocks() ? clients : List.of(Form.IN_FLIGHT);
          loads.forEach(count -> all.add(new Series(form, count, new ArrayList<>())));
          if (!warmup.isZero()) {
            log.println("warming up " + form);
            run(
                contender,
                form,
                Collections.max(loads),
                warmup.multipliedBy(contender.warmupFactor()));
          }
        });
    // Runs that are compared follow each other, and take turns at going first.
    all.sort(Comparator.comparing(Series::clients).thenComparing(Series::form));
    for (int round = 1; round <= rounds; round++) {
      for (Series series : all) {
        Contender contender = Objects.requireNonNull(forms.get(series.form()));
        Figures figures = run(contender, series.form(), series.clients(), window);
        series.rounds().add(figures);
        String rate = Table.number(figures.commitsPerSecond(), 0);
        log.printf("round %s of %s  %-48s %9s commits/s%n", round, rounds, series, rate);
      }
      Collections.reverse(all);
    }
    return new Results(all);
  }

  private Figures run(Contender contender, Form form, int atOnce, Duration length) {
    int loops = form == Form.REDIS_PIPELINED ? atOnce / RedisCheckout.PIPELINE_DEPTH : atOnce;
    Load load = new Load(loops, form.isAsynchronous(), length.dividedBy(5), length, seed);
    Microbenchmark checkout = contender.checkout(form);
    checkout.load(loops);
    Figures figures = Driver.run(checkout, load, Progress.NONE).total();
    List<String> problems = checkout.verify();
    if (!problems.isEmpty()) {
      throw new IllegalStateException(
          "the data of " + form + " disagrees with its commits: " + String.join("; ", problems));
    }
    return figures;
  }
}
