package io.lsd.verify.history;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Writes calls as JSON Lines, one record for each. */
public final class HistoryFile implements AutoCloseable {
  private final ObjectMapper json = new ObjectMapper();
  private final Path path;
  private final Writer out;

  /** Creates the file, or empties it. */
  public HistoryFile(Path path) {
    this.path = path;
    try {
      out = Files.newBufferedWriter(path);
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  /** Adds the calls of one workload in one round, which share their keys and no others. */
  public void write(String engine, int round, String workload, List<RecordedTransaction> calls) {
    try {
      for (RecordedTransaction call : calls) {
        ObjectNode record = json.createObjectNode();
        record.put("engine", engine).put("round", round).put("workload", workload);
        record.put("id", call.id()).put("snapshot", call.snapshot());
        record.put("start_ns", call.start()).put("end_ns", call.end());
        record.put("outcome", lowerCase(call.outcome()));
        if (call.error() != null) {
          record.put("error", call.error());
        }
        ArrayNode steps = record.putArray("steps");
        call.steps().forEach(step -> describe(step, steps.addObject()));
        out.write(json.writeValueAsString(record) + "\n");
      }
      out.flush();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }

  private void describe(Operation step, ObjectNode record) {
    record.put("action", lowerCase(step.action())).putPOJO("keys", step.keys());
    record.put("number", step.number());
    if (step.values() != null) {
      record.putPOJO("values", step.values());
    }
    if (step.answer() != null) {
      record.put("answer", step.answer());
    }
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private static UncheckedIOException failure(Path path, IOException cause) {
    return new UncheckedIOException("cannot write the history to " + path, cause);
  }

  @Override
  public void close() {
    try {
      out.close();
    } catch (IOException e) {
      throw failure(path, e);
    }
  }
}
