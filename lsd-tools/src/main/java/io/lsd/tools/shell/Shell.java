package io.lsd.tools.shell;

import io.lsd.api.ConflictException;
import io.lsd.api.Database;
import io.lsd.api.LsdException;
import io.lsd.api.OutcomeUnknownException;
import io.lsd.api.RequirementFailedException;
import io.lsd.tools.text.LineSource;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs commands from an argument, a script or a person. The first two stop at any failure. */
public final class Shell implements AutoCloseable {
  private final ShellClient connection;
  private final Output out;

  /**
   * A shell that connects when it first needs to.
   *
   * @param connectPatiently gives the client for commands, whose deadline lets a person think
   * @param connectBriefly gives a client whose deadline is how long a server may stay silent
   */
  public Shell(Supplier<Database> connectPatiently, Supplier<Database> connectBriefly, Output out) {
    this.connection = new ShellClient(connectPatiently, connectBriefly, out);
    this.out = out;
  }

  /** Whether a statement can start with this word. */
  public static boolean isCommand(String word) {
    return Command.named(word).isPresent();
  }

  /**
   * Runs the commands of one line.
   *
   * @throws SyntaxException before it runs any, if one is not understood
   */
  public void runLine(String line) {
    CommandRunner session = new CommandRunner(connection::database, out, false);
    try {
      run(session, line);
      refuseOpenTransaction(session);
    } catch (LsdException failure) {
      throw new LsdException(describe(failure), failure);
    } finally {
      session.discard();
    }
  }

  /** Runs each line as it arrives. A failure names its line. */
  public void runScript(InputStream in, String name) throws IOException {
    CommandRunner session = new CommandRunner(connection::database, out, false);
    try (LineSource lines = new LineSource(in, name)) {
      for (String line = lines.next(); line != null; line = lines.next()) {
        try {
          run(session, line);
        } catch (LsdException | IllegalArgumentException | IllegalStateException failure) {
          throw new LsdException("line " + lines.number() + ": " + describe(failure), failure);
        }
        if (session.hasExited()) {
          break;
        }
      }
      refuseOpenTransaction(session);
    } finally {
      session.discard();
    }
  }

  /** Takes commands from the terminal until the person leaves. */
  public void interact(String addresses, @Nullable Path history) throws IOException {
    Database db = connection.database();
    out.note(
        "Connected to %s (%s, %s %s). Type help for the commands."
            .formatted(
                addresses,
                db.engine(),
                db.partitions(),
                db.partitions() == 1 ? "partition" : "partitions"));
    CommandRunner session = new CommandRunner(connection::database, out, true);
    try (Prompt prompt = new Prompt(history, session::variables, connection::interrupt)) {
      converse(session, prompt::read);
    }
  }

  /** Reports each failure and goes on. The source gives null when it has no more lines. */
  void converse(CommandRunner session, Function<String, @Nullable String> source) {
    try {
      while (!session.hasExited()) {
        String line = source.apply(session.prompt());
        if (line == null) {
          break;
        }
        try {
          run(session, line);
        } catch (LsdException | IllegalArgumentException | IllegalStateException failure) {
          out.note("error: " + describe(failure));
        }
      }
      if (session.inTransaction()) {
        out.note("The open transaction was aborted.");
      }
    } finally {
      session.discard();
    }
  }

  private void run(CommandRunner session, String line) {
    for (Consumer<CommandRunner> statement : StatementParser.parse(line)) {
      if (session.hasExited()) {
        break;
      } else if (statement instanceof When) {
        connection.await(() -> statement.accept(session));
      } else {
        connection.watch(() -> statement.accept(session));
      }
    }
  }

  private static void refuseOpenTransaction(CommandRunner session) {
    if (session.inTransaction()) {
      throw new LsdException("the transaction has no commit, so it was aborted");
    }
  }

  private static String describe(RuntimeException failure) {
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof OutcomeUnknownException unknown) {
      message += "; to settle it, type: outcome " + unknown.id();
    } else if (failure instanceof ConflictException) {
      message = "conflict: " + message + "; nothing was written";
    } else if (failure instanceof RequirementFailedException failed) {
      message +=
          failed.detail().map(it -> " (" + Quoting.excerpt(Literals.value(it)) + ")").orElse("");
      message += "; nothing was written";
    }
    return Quoting.printable(message);
  }

  @Override
  public void close() {
    connection.close();
  }
}
