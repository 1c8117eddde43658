package io.lsd.tools.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lsd.api.ChangeFeed;
import io.lsd.api.Commit;
import io.lsd.api.Database;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.Transaction;
import io.lsd.client.history.Cursor;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.tools.backup.Export;
import io.lsd.tools.progress.Progress;
import io.lsd.tools.shell.Prefix;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** A store with history, and its backup. */
final class Shop implements AutoCloseable {
  static final Progress QUIET = new Progress(new PrintWriter(Writer.nullWriter()), false);
  static final Moment LATEST = new Moment.Latest();
  static final Duration PATIENCE = Duration.ofSeconds(60);

  final Database db;
  final Path backup;
  final StringWriter told = new StringWriter();

  Shop(Path data, Path backup) {
    this.db =
        EmbeddedLsd.open(
            data, EmbeddedOptions.defaults().withPartitions(2).withHistory(Duration.ofHours(1)));
    this.backup = backup;
  }

  /** Returns the commit's cursor. */
  Cursor commit(Consumer<Transaction> body) {
    try (ChangeFeed feed = db.changes(KeyRange.all())) {
      db.execute(body);
      List<Commit> commits = feed.poll(PATIENCE);
      return Cursor.parse(commits.get(0).cursor());
    }
  }

  /** Every kind of change, over both partitions. */
  static void changeSomething(Transaction tx, long seed) {
    Random random = new Random(seed);
    for (int step = 0; step < 4; step++) {
      Group group = Group.of("wallet", random.nextInt(4));
      Key key = random.nextBoolean() ? group.key(random.nextInt(5)) : Key.of(random.nextInt(9));
      switch (random.nextInt(9)) {
        case 0 -> tx.delete(key);
        case 1 -> tx.deleteRange(KeyRange.between(Key.of(2), Key.of(3 + random.nextInt(5))));
        case 2 -> tx.deleteRange(KeyRange.prefix(group.key()));
        case 3 -> {
          tx.write(key, "lasting");
          tx.persist(key);
        }
        case 4, 5 -> {
          tx.write(group.key("hold"), random.nextInt(9));
          tx.expire(
              group.key("hold"),
              Duration.ofDays(1000 + random.nextInt(99)),
              (then, held) -> then.write(group.key("back"), held));
          tx.write(key, 0);
          tx.expire(key, Duration.ofDays(1000));
        }
        default -> tx.write(key, random.nextInt(1000));
      }
    }
    tx.write(Key.of("last"), seed);
  }

  Backup open(Backup.Settings settings) throws IOException {
    return Backup.open(db, backup, settings, new Progress(new PrintWriter(told), false));
  }

  String backUp() throws IOException {
    return backUp(new Backup.Settings(null, PATIENCE));
  }

  String backUp(Backup.Settings settings) throws IOException {
    try (Backup job = open(settings)) {
      return job.update();
    }
  }

  String export() throws IOException {
    return export(db, Prefix.ALL);
  }

  static String export(Database db, Prefix only) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Export.toStream(db, only, out, QUIET);
    return out.toString(UTF_8);
  }

  static String restore(Path backup, Moment moment, Prefix only) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new Restore(backup, moment, only, QUIET).writeTo(out);
    return out.toString(UTF_8);
  }

  String restore(Moment moment) throws IOException {
    return restore(backup, moment, Prefix.ALL);
  }

  List<String> files(String prefix) throws IOException {
    return Index.list(backup).stream().filter(name -> name.startsWith(prefix)).toList();
  }

  @Override
  public void close() {
    db.close();
  }
}
