package io.lsd.experiments.peers;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** One ratio: a form of LSD against the best of some rivals, which their turns decide. */
record Pairing(Rounds ours, List<Rounds> rivals) {
  /** The load at which LSD meets its peers, if the sweep has it. */
  private static final int USUAL_CLIENTS = 64;

  private static final Set<Form> SCRIPTS = Set.of(Form.REDIS_SCRIPT, Form.REDIS_SHARED);

  /**
   * The pairings among these series. Those that have run alone also show at which other load a
   * rival is at its best.
   */
  static List<Pairing> among(List<Rounds> all) {
    return new Chooser(all).choose();
  }

  private static final class Chooser {
    private final List<Rounds> all;
    private final List<Integer> swept;
    private final int many;
    private final List<Pairing> chosen = new ArrayList<>();

    Chooser(List<Rounds> all) {
      this.all = all;
      swept =
          all.stream()
              .filter(series -> series.form().blocks())
              .map(Rounds::clients)
              .distinct()
              .sorted()
              .toList();
      many =
          swept.isEmpty() || swept.contains(USUAL_CLIENTS) ? USUAL_CLIENTS : Collections.max(swept);
    }

    List<Pairing> choose() {
      swept.forEach(clients -> alike(Form.LSD_REQUIRE, clients, Set.of(Form.LSD_TWIN)));
      alike(Form.LSD_REQUIRE, many, Set.of(Form.LSD_UNREPLICATED));
      inFlight(Form.LSD_ASYNCHRONOUS, Form.LSD_UNREPLICATED_ASYNCHRONOUS);
      swept.forEach(clients -> alike(Form.LSD_REQUIRE, clients, SCRIPTS));
      atBest(Form.LSD_REQUIRE, SCRIPTS);
      inFlight(Form.LSD_ASYNCHRONOUS, Form.REDIS_PIPELINED);
      swept.forEach(clients -> alike(Form.LSD_PROCEDURE, clients, SCRIPTS));
      inFlight(Form.LSD_ASYNCHRONOUS_PROCEDURE, Form.REDIS_PIPELINED);
      inFlight(Form.LSD_ENCODED, Form.REDIS_ENCODED);
      alikeAndAtBest(Form.LSD_REQUIRE, Form.POSTGRES_BATCHED);
      alikeAndAtBest(Form.LSD_REQUIRE, Form.POSTGRES_STATEMENT);
      alikeAndAtBest(Form.LSD_REQUIRE, Form.ETCD_PUT);
      inFlight(Form.LSD_ASYNCHRONOUS, Form.ETCD_ASYNCHRONOUS);
      alikeAndAtBest(Form.LSD_REQUIRE, Form.ETCD_SWAP);
      alikeAndAtBest(Form.LSD_REQUIRE, Form.LSD_CLASSIC);
      alikeAndAtBest(Form.LSD_INTERACTIVE, Form.POSTGRES_INTERACTIVE, Form.REDIS_WATCH);
      return chosen;
    }

    private void inFlight(Form ours, Form theirs) {
      alike(ours, Form.IN_FLIGHT, Set.of(theirs));
    }

    private void alikeAndAtBest(Form ours, Form... theirs) {
      alike(ours, many, Set.of(theirs));
      atBest(ours, Set.of(theirs));
    }

    private void alike(Form ours, int clients, Set<Form> theirs) {
      add(ours, clients, of(theirs).filter(series -> series.clients() == clients));
    }

    private void atBest(Form ours, Set<Form> theirs) {
      Stream<Rounds> best =
          of(theirs).filter(Rounds::hasRun).max(Comparator.comparingDouble(Rounds::rate)).stream();
      add(ours, many, best.filter(series -> series.clients() != many));
    }

    private void add(Form ours, int clients, Stream<Rounds> theirs) {
      List<Rounds> rivals = theirs.toList();
      of(Set.of(ours))
          .filter(series -> series.clients() == clients && !rivals.isEmpty())
          .forEach(series -> chosen.add(new Pairing(series, rivals)));
    }

    private Stream<Rounds> of(Set<Form> forms) {
      return all.stream().filter(series -> forms.contains(series.form()));
    }
  }
}
