package io.lsd.experiments.peers;

import io.lsd.bench.Child;
import io.lsd.bench.Microbenchmark;
import io.lsd.bench.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.UUID;
import java.util.function.IntUnaryOperator;

/**
 * A private PostgreSQL server, and any standbys. A majority syncs each commit before it replies.
 */
final class Postgres implements Contender {
  /** It refuses to run as root, and its packages make this user. */
  private static final String USER = "postgres";

  private static final int SPARE_CONNECTIONS = 16;

  /** What the batched forms give up for their speed. */
  static final String BATCH_CAVEAT =
      "PostgreSQL batched: all threads share one connection, and each batch is one transaction, so one error fails its whole batch.";

  private final Path programs;
  private final int standbys;
  private final Scratch scratch = new Scratch();
  private final int port = Scratch.freePort();
  private final int clientPort;

  /** Other users of the machine can reach a loopback port too. */
  private final String password = UUID.randomUUID().toString();

  private final boolean isRoot = "root".equals(System.getProperty("user.name"));

  /** Starts a primary, and standbys to make up that many copies. Clients take the route. */
  Postgres(Path programs, int clients, int copies, IntUnaryOperator route) {
    clientPort = route.applyAsInt(port);
    this.programs = programs;
    standbys = copies - 1;
    try {
      start(clients);
    } catch (IOException | RuntimeException failure) {
      scratch.close();
      throw new IllegalStateException("cannot start PostgreSQL: " + failure.getMessage(), failure);
    }
  }

  private void start(int clients) throws IOException {
    Path home = scratch.folder().resolve("postgres");
    Files.createDirectory(home);
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwx------"));
    Path secret = Files.writeString(home.resolve("password"), password);
    if (isRoot) {
      var user = home.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName(USER);
      Files.setOwner(secret, user);
      Files.setOwner(home, user);
      Files.setPosixFilePermissions(scratch.folder(), PosixFilePermissions.fromString("rwx--x--x"));
    }
    String data = "--pgdata=" + home.resolve("data");
    List<String> init =
        List.of(data, "--username=lsd", "--auth=password", "--pwfile=" + secret, "--no-locale");
    launch(home, "initdb", init).awaitOutput("Success");
    Child primary = serve(home, "data", port, clients);
    primary.awaitOutput("ready to accept connections");
    List<Child> servers = new ArrayList<>(List.of(primary));
    for (int standby = 0; standby < standbys; standby++) {
      copy(home, "standby-" + standby);
      servers.add(serve(home, "standby-" + standby, Scratch.freePort(), clients));
    }
    Startup.await("its standbys", servers, () -> standbysInQuorum() == standbys);
  }

  private Child serve(Path home, String data, int serverPort, int clients) {
    List<String> settings =
        List.of(
            "-D" + home.resolve(data),
            "--listen_addresses=127.0.0.1",
            "--port=" + serverPort,
            "--unix_socket_directories=",
            "--max_connections=" + (clients + SPARE_CONNECTIONS),
            "--shared_buffers=1GB",
            "--max_wal_size=8GB",
            // Every statement finds a few rows by their key, also in a table that is still small.
            "--enable_seqscan=off",
            "--plan_cache_mode=force_generic_plan",
            "--jit=off",
            "--fsync=on",
            "--synchronous_commit=on",
            "--synchronous_standby_names=" + (standbys == 0 ? "" : quorum() + " (*)"),
            "--wal_keep_size=1GB",
            // Nobody reads from a standby, which then has less to do.
            "--hot_standby=off");
    return launch(home, "postgres", settings);
  }

  private String quorum() {
    return "ANY " + (standbys + 1) / 2;
  }

  private void copy(Path home, String data) {
    List<String> arguments =
        List.of(
            "--pgdata=" + home.resolve(data),
            "--host=127.0.0.1",
            "--port=" + port,
            "--username=lsd",
            "--no-password",
            "--checkpoint=fast",
            "--write-recovery-conf");
    Child backup = launch(home, "pg_basebackup", arguments);
    if (backup.awaitExit() != 0) {
      throw backup.failure("failed");
    }
  }

  int standbysInQuorum() {
    String query =
        "SELECT count(*) FROM pg_stat_replication WHERE sync_state = 'quorum' AND state = 'streaming'";
    try (Connection connection = connect();
        Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery(query)) {
      row.next();
      return row.getInt(1);
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  private Child launch(Path home, String program, List<String> arguments) {
    List<String> command = new ArrayList<>();
    if (isRoot) {
      // Unlike su, it becomes the program, so that signals reach the server itself.
      command.addAll(List.of("setpriv", "--reuid=" + USER, "--regid=" + USER, "--init-groups"));
    }
    command.add(programs.resolve(program).toString());
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).directory(home.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("PG"));
    builder.environment().put("LC_ALL", "C");
    builder.environment().put("PGPASSWORD", password);
    // QUIT stops it at once, with all its processes and its shared memory.
    return scratch.start(program, builder, "QUIT");
  }

  Connection connect() throws SQLException {
    Properties settings = new Properties();
    settings.setProperty("user", "lsd");
    settings.setProperty("password", password);
    settings.setProperty("sslmode", "disable");
    settings.setProperty("prepareThreshold", "1");
    return DriverManager.getConnection(
        "jdbc:postgresql://127.0.0.1:" + clientPort + "/postgres", settings);
  }

  /** Runs statements that return nothing. */
  void execute(String sql) {
    try (Connection connection = connect();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  /** Drops the tables of the run before, whose vacuum would cost this one time. */
  void replaceTables(String definitions) {
    execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public; " + definitions);
  }

  static void disconnect(Connection connection) {
    try {
      connection.close();
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  static IllegalStateException failed(SQLException failure) {
    return new IllegalStateException("PostgreSQL failed: " + failure.getMessage(), failure);
  }

  @Override
  public String describe() {
    try (Connection connection = connect()) {
      String version = connection.getMetaData().getDatabaseProductVersion();
      String copies = standbys == 0 ? "" : " (%s of %s standbys)".formatted(quorum(), standbys);
      return "PostgreSQL " + version.replaceFirst(" .*", "") + copies;
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  @Override
  public List<ProcessHandle> processes() {
    return scratch.processes();
  }

  @Override
  public List<Form> forms() {
    return standbys == 0
        ? List.of(Form.POSTGRES_BATCHED, Form.POSTGRES_STATEMENT, Form.POSTGRES_INTERACTIVE)
        : List.of(Form.POSTGRES_BATCHED, Form.POSTGRES_STATEMENT);
  }

  @Override
  public Optional<String> caveat() {
    return Optional.of(
            "PostgreSQL does not fail over by itself, nor fence the old primary. Only the standby that is furthest ahead has every commit.")
        .filter(unused -> standbys > 0);
  }

  @Override
  public Microbenchmark checkout(Form form) {
    return new PostgresCheckout(this, form);
  }

  @Override
  public void close() {
    scratch.close();
  }
}
