package io.lsd.tools.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.function.Supplier;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jspecify.annotations.Nullable;

/** Reads lines from a person, with editing, history and completion. */
final class Prompt implements AutoCloseable {
  private final Terminal terminal;
  private final LineReader reader;

  Prompt(@Nullable Path history, Supplier<Set<String>> variables, Runnable onInterrupt)
      throws IOException {
    terminal = TerminalBuilder.builder().system(true).dumb(true).encoding(UTF_8).build();
    terminal.handle(Terminal.Signal.INT, signal -> onInterrupt.run());
    reader =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .appName("lsd")
            // Quotes, backslashes and ! belong to the shell's language, not to the line editor.
            .parser(new DefaultParser().quoteChars(new char[0]).escapeChars(null))
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .option(LineReader.Option.HISTORY_REDUCE_BLANKS, false)
            .option(LineReader.Option.INSERT_TAB, false)
            .completer(
                (unused, line, candidates) -> {
                  String before = line.line().substring(0, line.cursor());
                  for (String word : Completion.of(before, variables.get())) {
                    candidates.add(
                        new Candidate(word, word, null, null, null, null, !word.endsWith("(")));
                  }
                })
            .build();
    if (history != null && prepare(history)) {
      reader.setVariable(LineReader.HISTORY_FILE, history);
    }
  }

  /** The next line, which is empty after Ctrl-C; null after Ctrl-D. */
  @Nullable String read(String prompt) {
    try {
      return reader.readLine(prompt);
    } catch (UserInterruptException cleared) {
      return "";
    } catch (EndOfFileException ended) {
      return null;
    }
  }

  /** The history holds stored values, so only its owner may read it. */
  private static boolean prepare(Path history) {
    try {
      Files.createFile(
          history,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
      return true;
    } catch (FileAlreadyExistsException exists) {
      return Files.isRegularFile(history) && Files.isWritable(history);
    } catch (UnsupportedOperationException notPosix) {
      return true;
    } catch (IOException readOnlyHome) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    terminal.close();
  }
}
