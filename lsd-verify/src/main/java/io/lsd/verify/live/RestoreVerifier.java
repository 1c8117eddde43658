package io.lsd.verify.live;

import io.lsd.api.Database;
import io.lsd.api.KeyRange;
import io.lsd.api.Limits;
import io.lsd.api.LsdException;
import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.bench.ServerSpec;
import io.lsd.client.database.StoredFeed;
import io.lsd.client.database.StoredHistory;
import io.lsd.client.history.StoredCommit;
import io.lsd.tools.archive.Check;
import io.lsd.tools.archive.Moment;
import io.lsd.tools.archive.Restore;
import io.lsd.tools.backup.Export;
import io.lsd.tools.history.CatchUp;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import io.lsd.verify.history.Violation;
import io.lsd.verify.members.Fault;
import io.lsd.verify.members.MemberCluster;
import io.lsd.verify.workload.Trial;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.jspecify.annotations.Nullable;

/**
 * Runs the workloads on members under faults while {@code lsd backup} follows, and is killed in
 * each round. Restores to random moments must then equal the history as another reader replays it.
 */
public final class RestoreVerifier {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final int clients;
  private final Random random;
  private final List<Fault> kinds;
  private final Progress progress;
  private final ReplayedStates replayed;
  private final long originNanos = System.nanoTime();

  private @Nullable Child backup;
  private Instant restorable = Instant.MAX;
  private int kills;

  public RestoreVerifier(int clients, long seed, List<Fault> kinds, int moments, PrintWriter log) {
    this.clients = clients;
    this.random = new Random(seed);
    this.kinds = kinds;
    this.progress = new Progress(log, false);
    this.replayed = new ReplayedStates(moments, new Random(random.nextLong()), progress);
  }

  /** Returns what it has checked, or throws a {@link Violation}. Call it once. */
  public String verify(ServerSpec spec, int faults) throws IOException {
    try (MemberCluster cluster =
            new MemberCluster(spec.withJvmFlags("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
        Database db = cluster.connect(Limits.DEFAULT_DEADLINE);
        Scratch scratch = new Scratch()) {
      try {
        String tally = run(cluster, db, scratch, faults);
        return db.engine() + ": " + compare(scratch.folder().resolve("backup")) + "; " + tally;
      } catch (Violation | LsdException failure) {
        throw new Violation(
            failure.getMessage()
                + "\nthe faults and the members' logs are in "
                + cluster.saveLogs(),
            failure);
      }
    }
  }

  private String run(MemberCluster cluster, Database db, Scratch scratch, int faults)
      throws IOException {
    StoredHistory history = StoredHistory.of(db);
    history.keep(Duration.ofDays(1));
    progress.tell(db.engine() + ": the members serve, and keep history");
    Saboteur saboteur =
        new Saboteur(cluster, db, Fault.deal(kinds, new Random(random.nextLong())), faults, random);
    try (StoredFeed feed = history.fromNow(KeyRange.all())) {
      do {
        Round round = new Round(random, false, () -> System.nanoTime() - originNanos);
        round.runDuring(
            List.of(db),
            clients,
            () -> {
              round.awaitCommits(clients);
              restartBackup(cluster, history, scratch);
              saboteur.disturb(round);
            });
        round.audit(db);
        round.trials().forEach(Trial::check);
        // The last round's keys stay, so that the final states have something to differ in.
        if (saboteur.done() < faults) {
          round.cleanUp(db);
        }
        CatchUp.through(history.now(KeyRange.all()), feed, PATIENCE, this::replay);
        progress.tell(db.engine() + ": " + saboteur.done() + " of " + faults + " faults");
      } while (saboteur.done() < faults);
      compareWithLiveData(db, history, feed);
    }
    killBackup();
    Child last = start(cluster, scratch, List.of());
    if (last.awaitExit() != 0) {
      throw new Violation("the last backup failed: " + last.output());
    }
    return kills + " kills of the backup, " + saboteur.tally();
  }

  private void replay(List<StoredCommit> commits) throws IOException {
    for (StoredCommit commit : commits) {
      replayed.apply(commit, commit.wallTime().isAfter(restorable));
    }
  }

  /** An expiry may come between the export and the end of the replay, so it tries a few times. */
  private void compareWithLiveData(Database db, StoredHistory history, StoredFeed feed)
      throws IOException {
    for (int attempt = 0; attempt < 10; attempt++) {
      ByteArrayOutputStream live = new ByteArrayOutputStream();
      Export.toStream(db, live, progress);
      CatchUp.through(history.now(KeyRange.all()), feed, PATIENCE, this::replay);
      if (Arrays.equals(live.toByteArray(), replayed.export())) {
        return;
      }
    }
    throw new Violation("replaying the whole history does not give the stored data");
  }

  private void restartBackup(MemberCluster cluster, StoredHistory history, Scratch scratch) {
    killBackup();
    Child next = start(cluster, scratch, List.of("--follow"));
    backup = next;
    // It needs the cluster to start, so the faults wait for that.
    next.awaitOutput("following");
    progress.tell("the backup follows");
    if (restorable.equals(Instant.MAX)) {
      restorable = history.now(KeyRange.all()).plusMillis(1);
    }
  }

  private void killBackup() {
    if (backup != null) {
      if (!backup.isAlive() || backup.output().contains("has a gap")) {
        throw new Violation("the backup did not outlast the faults: " + backup.output());
      }
      backup.kill();
      kills++;
    }
  }

  private static Child start(MemberCluster cluster, Scratch scratch, List<String> options) {
    ProcessBuilder java =
        new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-Xmx256m",
            "-cp",
            System.getProperty("java.class.path"),
            "io.lsd.cli.Main",
            "backup",
            scratch.folder().resolve("backup").toString(),
            "--connect",
            cluster.addresses());
    java.command().addAll(options);
    java.environment().remove("LSD_TOKEN");
    return scratch.start("lsd backup", java, "KILL");
  }

  private String compare(Path directory) throws IOException {
    progress.tell(Check.of(directory, progress));
    List<ReplayedStates.State> states = replayed.states();
    if (states.isEmpty()) {
      throw new Violation("no commit came after the base, so there is no moment to restore");
    }
    for (ReplayedStates.State state : states) {
      ByteArrayOutputStream restored = new ByteArrayOutputStream();
      new Restore(directory, state.moment(), Prefix.ALL, progress).writeTo(restored);
      if (!Arrays.equals(restored.toByteArray(), state.export())) {
        throw new Violation("the restore differs from the replayed history at " + state.moment());
      }
    }
    return String.format(
        Locale.ROOT,
        "%d restores among %,d commits equal the replayed history (%d by date, %d with expiries)",
        states.size(),
        replayed.candidates(),
        states.stream().filter(state -> state.moment() instanceof Moment.At).count(),
        states.stream().filter(state -> state.expiries() > 0).count());
  }
}
