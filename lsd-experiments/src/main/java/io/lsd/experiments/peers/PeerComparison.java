package io.lsd.experiments.peers;

import static java.util.Objects.requireNonNull;

import io.lsd.bench.Figures;
import io.lsd.bench.ServerSpec;
import io.lsd.bench.TextTable;
import io.lsd.bench.network.DelayedNetwork;
import io.lsd.experiments.Contest;
import io.lsd.experiments.Entrant;
import io.lsd.experiments.Ratio;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs every form alone at every load, for its latency, and then has LSD take turns with its
 * rivals, for the ratios. All servers stay up from the first run to the last.
 *
 * @param replicas how many copies each store keeps
 * @param forms those to run, of the stores that are installed
 * @param clients the sweep for the forms that block
 * @param warmup how long each form runs before the first round, for the JIT compilers
 * @param window how long each run measures, after a fifth as long to settle
 * @param serverHeap of LSD's servers; null for the default
 * @param roundTrip is added between every store and its clients, and not between its servers
 * @param ratiosOnly whether to leave out the runs alone, and so the files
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
    Duration roundTrip,
    boolean ratiosOnly) {

  /** Prints the tables and writes the files. Fails if any store's data is wrong after a run. */
  public void run(Path folder, PrintWriter out, PrintWriter log) throws IOException {
    if (!ratiosOnly) {
      Files.createDirectories(folder);
      // A folder that cannot be written should not cost a whole run to find out.
      Files.delete(Files.createTempFile(folder, "peers", null));
    }
    List<Contender> contenders = new ArrayList<>();
    DelayedNetwork network = new DelayedNetwork(roundTrip);
    try {
      start(contenders, network::route, log);
      if (contenders.isEmpty()) {
        throw new IllegalStateException("none of the chosen stores is installed");
      }
      out.println(contenders.stream().map(Contender::describe).collect(Collectors.joining(", ")));
      out.flush();
      Map<Form, Contender> stores = new EnumMap<>(Form.class);
      contenders.forEach(store -> store.forms().forEach(form -> stores.put(form, store)));
      stores.keySet().retainAll(forms);
      measure(stores, folder, out, log);
      contenders.forEach(contender -> contender.caveat().ifPresent(out::println));
    } finally {
      try (network) {
        contenders.forEach(Contender::close);
      }
    }
    out.flush();
  }

  private void start(List<Contender> contenders, IntUnaryOperator route, PrintWriter log) {
    ServerSpec lazy = ServerSpec.of("occ-lsd", 1).withHeap(serverHeap).withRoundTrip(roundTrip);
    ServerSpec classic = ServerSpec.of("occ", 1).withHeap(serverHeap).withRoundTrip(roundTrip);
    lsd(
            lazy.withReplicas(replicas),
            Form.LSD_REQUIRE,
            Form.LSD_INTERACTIVE,
            Form.LSD_ASYNCHRONOUS,
            Form.LSD_PROCEDURE,
            Form.LSD_ASYNCHRONOUS_PROCEDURE,
            Form.LSD_ENCODED)
        .ifPresent(contenders::add);
    lsd(lazy.withReplicas(replicas), Form.LSD_TWIN).ifPresent(contenders::add);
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

  private void measure(Map<Form, Contender> stores, Path folder, PrintWriter out, PrintWriter log)
      throws IOException {
    List<Rounds> all = warmUp(stores, log);
    out.printf(
        "Every reply is synced, and the data of every run verified%s.%n%n",
        roundTrip.isZero()
            ? ""
            : ", with " + TextTable.millis(roundTrip) + " ms added to each round trip");
    if (!ratiosOnly) {
      runAlone(stores, new ArrayList<>(all), log);
      PeerResults results = new PeerResults(all);
      out.printf("Alone: medians of %s x %s s.%n", rounds, window.toMillis() / 1000.0);
      out.println(results.figures());
      out.flush();
      Files.writeString(folder.resolve("peers.csv"), results.csv());
      results.drawBest(folder.resolve("peers.png"));
      results.drawSweep(folder.resolve("peers-clients.png"));
      log.println("wrote peers.csv, peers.png and peers-clients.png in " + folder);
    }
    Contest contest = new Contest(rounds, window, seed, log);
    String ratios =
        PeerRatios.table(
            Pairing.among(all),
            (ours, rivals) -> {
              List<Entrant> theirs = rivals.stream().map(rival -> entrant(stores, rival)).toList();
              Map<Entrant, Ratio> found = contest.against(entrant(stores, ours), theirs);
              return theirs.stream().map(rival -> requireNonNull(found.get(rival))).toList();
            });
    if (!ratios.isEmpty()) {
      out.println(contest.describe());
      out.println(ratios);
    }
    if (stores.containsKey(Form.POSTGRES_BATCHED)) {
      out.println(Postgres.BATCH_CAVEAT);
    }
  }

  /** Returns every form at each of its loads, with no runs yet. */
  private List<Rounds> warmUp(Map<Form, Contender> stores, PrintWriter log) {
    List<Rounds> all = new ArrayList<>();
    Set<Contender> warm = new HashSet<>();
    stores.forEach(
        (form, contender) -> {
          List<Rounds> loads =
              (form.blocks() ? clients : List.of(Form.IN_FLIGHT))
                  .stream()
                      .sorted()
                      .map(count -> new Rounds(form, count, new ArrayList<>()))
                      .toList();
          all.addAll(loads);
          // A store's forms share most of its code.
          int factor = contender.warmupFactor();
          log.println("warming up " + form);
          entrant(stores, loads.get(loads.size() - 1))
              .warmUp(warmup.multipliedBy(warm.add(contender) ? factor : Math.max(1, factor / 3)));
          if (loads.size() > 1) {
            // Few clients take other paths through the code, which have to be compiled too.
            entrant(stores, loads.get(0)).warmUp(warmup.dividedBy(2));
          }
        });
    return all;
  }

  private void runAlone(Map<Form, Contender> stores, List<Rounds> order, PrintWriter log) {
    // Runs at one load follow each other, and take turns at going first.
    order.sort(Comparator.comparing(Rounds::clients).thenComparing(Rounds::form));
    for (int round = 1; round <= rounds; round++) {
      for (Rounds series : order) {
        Figures figures = entrant(stores, series).alone(window.dividedBy(5), window, seed);
        series.rounds().add(figures);
        String rate = TextTable.number(figures.commitsPerSecond(), 0);
        log.printf("round %s of %s  %-48s %9s commits/s%n", round, rounds, series, rate);
      }
      Collections.reverse(order);
    }
  }

  private static Entrant entrant(Map<Form, Contender> stores, Rounds series) {
    Form form = series.form();
    Contender store = requireNonNull(stores.get(form));
    return new Entrant(
        series.toString(),
        () -> store.checkout(form),
        form.isPipelined() ? series.clients() / Form.PIPELINE_DEPTH : series.clients(),
        form.isAsynchronous(),
        store.processes());
  }
}
