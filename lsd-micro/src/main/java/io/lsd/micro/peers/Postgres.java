package io.lsd.micro.peers;

import io.lsd.bench.Child;
import io.lsd.bench.Scratch;
import io.lsd.micro.Microbenchmark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.UUID;

/** A private PostgreSQL server that syncs each commit before it replies. */
final class Postgres implements Contender {
  /** It refuses to run as root, and its packages make this user. */
  private static final String USER = "postgres";

  private static final int SPARE_CONNECTIONS = 16;

  private final Path programs;
  private final Scratch scratch = new Scratch();
  private final int port = Scratch.freePort();

  /** Other users of the machine can reach a loopback port too. */
  private final String password = UUID.randomUUID().toString();

  private final boolean isRoot = "root".equals(System.getProperty("user.name"));
  private int sales;

  Postgres(Path programs, int clients) {
    this.programs = programs;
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
    List<String> settings =
        List.of(
            "-D" + home.resolve("data"),
            "--listen_addresses=127.0.0.1",
            "--port=" + port,
            "--unix_socket_directories=",
            "--max_connections=" + (clients + SPARE_CONNECTIONS),
            "--shared_buffers=256MB",
            "--fsync=on",
            "--synchronous_commit=on");
    launch(home, "postgres", settings).awaitOutput("ready to accept connections");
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
        "jdbc:postgresql://127.0.0.1:" + port + "/postgres", settings);
  }

  static IllegalStateException failed(SQLException failure) {
    return new IllegalStateException("PostgreSQL failed: " + failure.getMessage(), failure);
  }

  @Override
  public String describe() {
    try (Connection connection = connect()) {
      String version = connection.getMetaData().getDatabaseProductVersion();
      return "PostgreSQL " + version.replaceFirst(" .*", "");
    } catch (SQLException failure) {
      throw failed(failure);
    }
  }

  @Override
  public List<Form> forms() {
    return List.of(Form.POSTGRES_STATEMENT, Form.POSTGRES_INTERACTIVE);
  }

  @Override
  public Microbenchmark checkout(Form form) {
    return new PostgresCheckout(this, "sale" + ++sales, form == Form.POSTGRES_INTERACTIVE);
  }

  @Override
  public void close() {
    scratch.close();
  }
}
