package io.lsd.tools.shell;

import io.lsd.api.Entry;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.tools.json.EntryWriter;
import io.lsd.tools.text.Quoting;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Prints results as they would be typed, or as one JSON object a line. */
public final class Output {
  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean json;
  private volatile long lastPrintNanos = System.nanoTime();

  public Output(PrintWriter out, PrintWriter err, boolean json) {
    this.out = out;
    this.err = err;
    this.json = json;
  }

  void found(Key key, @Nullable Value value) {
    print(json ? EntryWriter.entry(new StringBuilder(), key, value) : Literals.value(value));
  }

  void entry(Entry entry) {
    if (json) {
      found(entry.key(), entry.value());
    } else {
      print(Literals.key(entry.key()) + " = " + Literals.value(entry.value()));
    }
  }

  void value(@Nullable Value value) {
    print(
        json
            ? EntryWriter.value(new StringBuilder("{\"value\":"), value).append('}')
            : Literals.value(value));
  }

  void expiry(boolean exists, @Nullable Instant due) {
    if (json) {
      String time = due == null ? "null" : '"' + due.toString() + '"';
      print("{\"exists\":" + exists + ",\"expires\":" + time + "}");
    } else if (due == null) {
      print(exists ? "never" : "absent");
    } else {
      print(due.toString());
    }
  }

  void status(String word) {
    print(json ? "{\"status\":\"" + word + "\"}" : word);
  }

  /** Reports a commit with the values that it gave to the variables. */
  void committed(Map<String, Optional<Value>> variables) {
    if (json) {
      StringJoiner fields =
          new StringJoiner(",", "{\"status\":\"committed\",\"variables\":{", "}}");
      variables.forEach(
          (name, value) ->
              fields.add(
                  EntryWriter.value(new StringBuilder('"' + name + "\":"), value.orElse(null))));
      print(fields.toString());
    } else {
      print("committed");
      variables.forEach(
          (name, value) -> print("$" + name + " = " + Literals.value(value.orElse(null))));
    }
  }

  void text(String text) {
    print(json ? Quoting.quote(new StringBuilder("{\"help\":"), text).append('}') : text);
  }

  /** A remark that is no result, so it stays out of a pipe. */
  void note(String message) {
    err.println(Quoting.printable(message));
    err.flush();
  }

  Duration silence() {
    return Duration.ofNanos(System.nanoTime() - lastPrintNanos);
  }

  private void print(CharSequence line) {
    out.println(line);
    // Otherwise a scan into a closed pipe would read the whole store, and a full disk go unseen.
    if (out.checkError()) {
      throw new UncheckedIOException(new IOException("cannot write to standard output"));
    }
    lastPrintNanos = System.nanoTime();
  }
}
