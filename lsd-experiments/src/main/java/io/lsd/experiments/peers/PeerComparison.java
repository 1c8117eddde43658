package io.lsd.experiments.peers;

import io.lsd.bench.Driver;
import io.lsd.bench.Figures;
import io.lsd.bench.Load;
import io.lsd.bench.RunListener;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.bench.network.DelayedNetwork;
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
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs every form at every load, round after round, so that a machine that drifts is unfair to
 * nobody. All servers stay up from the first run to the last.
 *
 * @param replicas how many copies each store keeps
 * @param forms those to run, of the stores that are installed
 * @param clients the sweep for the forms that block
 * @param warmup how long each form runs before the first round, for the JIT compilers
 * @param window how long each run measures, after a fifth as long to settle
 * @param serverHeap of LSD's servers; null for the default
 * @param roundTrip is added between every store and its clients, and not between its servers
 */
public record PeerComparison(
    int replicas,
    Set<Form> forms,
    List<Integer> clients,
    int rounds,
    Duration warmup,
    Duration window,
    long seed,
    @Nullable String serverHeap,
    Duration roundTrip) {

  /** Prints the tables and writes the files. Fails if any store's data is wrong after a run. */
  public void run(Path folder, PrintWriter out, PrintWriter log) throws IOException {
    Files.createDirectories(folder);
    // A folder that cannot be written should not cost a whole run to find out.
    Files.delete(Files.createTempFile(folder, "peers", null));
    List<Contender> contenders = new ArrayList<>();
    PeerResults results;
    DelayedNetwork network = new DelayedNetwork(roundTrip);
    try {
      start(contenders, network::route, log);
      if (contenders.isEmpty()) {
        throw new IllegalStateException("none of the chosen stores is installed");
      }
      out.println(contenders.stream().map(Contender::describe).collect(Collectors.joining(", ")));
      out.flush();
      results = measure(contenders, log);
    } finally {
      try (network) {
        contenders.forEach(Contender::close);
      }
    }
    out.printf(
        "Medians of %s x %s s on %s cores%s. Every reply synced, the data of every run verified.%n%n",
        rounds,
        window.toMillis() / 1000.0,
        Runtime.getRuntime().availableProcessors(),
        roundTrip.isZero()
            ? ""
            : ", with " + TextTable.millis(roundTrip) + " ms added to each round trip");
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

  private void start(List<Contender> contenders, IntUnaryOperator route, PrintWriter log) {
    ServerSpec lazy = ServerSpec.of("occ-lsd", 1).withHeap(serverHeap).withRoundTrip(roundTrip);
    ServerSpec classic = ServerSpec.of("occ", 1).withHeap(serverHeap).withRoundTrip(roundTrip);
    lsd(lazy.withReplicas(replicas), Form.LSD_REQUIRE, Form.LSD_INTERACTIVE, Form.LSD_ASYNCHRONOUS)
        .ifPresent(contenders::add);
    lsd(classic.withReplicas(replicas), Form.LSD_CLASSIC).ifPresent(contenders::add);
    lsd(lazy, Form.LSD_UNREPLICATED, Form.LSD_UNREPLICATED_ASYNCHRONOUS).ifPresent(contenders::add);
    program("etcd", Programs.etcd(), "etcd-server", log)
        .ifPresent(path -> contenders.add(new Etcd(path, replicas, route)));
    int most = Collections.max(clients);
    program("PostgreSQL", Programs.postgresFolder(), "postgresql", log)
        .ifPresent(path -> contenders.add(new Postgres(path, most, replicas, route)));
    program("Redis", Programs.redisServer(), "redis-server", log)
        .ifPresent(path -> contenders.add(new Redis(path, replicas, route)));
  }

  /** Starts servers for those of these forms that are to run, if any is. */
  private Optional<Contender> lsd(ServerSpec spec, Form... offered) {
    List<Form> chosen = Stream.of(offered).filter(forms::contains).toList();
    return chosen.isEmpty() ? Optional.empty() : Optional.of(new LsdContender(spec, chosen));
  }

  /** The program of a store, if it is installed and has a form to run. */
  private Optional<Path> program(
      String store, Optional<Path> installed, String debianPackage, PrintWriter log) {
    if (forms.stream().noneMatch(form -> form.store.equals(store))) {
      return Optional.empty();
    }
    if (installed.isEmpty()) {
      log.println(store + " is not installed, so skipped: apt install " + debianPackage);
    }
    return installed;
  }

  private PeerResults measure(List<Contender> contenders, PrintWriter log) {
    Map<Form, Contender> stores = new EnumMap<>(Form.class);
    contenders.forEach(contender -> contender.forms().forEach(form -> stores.put(form, contender)));
    stores.keySet().retainAll(forms);
    List<Rounds> all = new ArrayList<>();
    stores.forEach(
        (form, contender) -> {
          List<Integer> loads = form.blocks() ? clients : List.of(Form.IN_FLIGHT);
          loads.forEach(count -> all.add(new Rounds(form, count, new ArrayList<>())));
          if (!warmup.isZero()) {
            log.println("warming up " + form);
            Duration length = warmup.multipliedBy(contender.warmupFactor());
            run(contender, form, Collections.max(loads), length);
            if (loads.size() > 1) {
              // Few clients take other paths through the code, which have to be compiled too.
              run(contender, form, Collections.min(loads), warmup.dividedBy(2));
            }
          }
        });
    // Runs that are compared follow each other, and take turns at going first.
    all.sort(Comparator.comparing(Rounds::clients).thenComparing(Rounds::form));
    for (int round = 1; round <= rounds; round++) {
      for (Rounds series : all) {
        Contender contender = Objects.requireNonNull(stores.get(series.form()));
        Figures figures = run(contender, series.form(), series.clients(), window);
        series.rounds().add(figures);
        String rate = TextTable.number(figures.commitsPerSecond(), 0);
        log.printf("round %s of %s  %-48s %9s commits/s%n", round, rounds, series, rate);
      }
      Collections.reverse(all);
    }
    return new PeerResults(all);
  }

  private Figures run(Contender contender, Form form, int atOnce, Duration length) {
    int loops = form == Form.REDIS_PIPELINED ? atOnce / RedisCheckout.PIPELINE_DEPTH : atOnce;
    Load load = new Load(loops, form.isAsynchronous(), length.dividedBy(5), length, seed);
    Microbenchmark checkout = contender.checkout(form);
    checkout.load(loops);
    Figures figures = Driver.run(checkout, load, RunListener.NONE).total();
    List<String> problems = checkout.verify();
    if (!problems.isEmpty()) {
      throw new IllegalStateException(
          "the data of " + form + " disagrees with its commits: " + String.join("; ", problems));
    }
    return figures;
  }
}
