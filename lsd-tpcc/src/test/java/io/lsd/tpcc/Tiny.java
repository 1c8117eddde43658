package io.lsd.tpcc;

import io.lsd.api.Database;
import io.lsd.api.Key;
import io.lsd.api.Value;
import io.lsd.bench.Driver;
import io.lsd.bench.Load;
import io.lsd.bench.Measurement;
import io.lsd.bench.RunListener;
import io.lsd.bench.Style;
import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import io.lsd.bench.Transactor;
import io.lsd.server.EmbeddedLsd;
import io.lsd.server.EmbeddedOptions;
import io.lsd.tools.progress.Progress;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** Real stores with data at the smallest scale. */
final class Tiny {
  static final Progress SILENT = new Progress(new PrintWriter(Writer.nullWriter()), false);
  static final List<String> ENGINES = List.of("occ", "2pl", "occ-lsd", "2pl-lsd");

  private Tiny() {}

  static Database open(Path directory, String engine, int partitions) {
    return EmbeddedLsd.open(
        directory, EmbeddedOptions.defaults().withEngine(engine).withPartitions(partitions));
  }

  static TpccKeys load(Database database, int warehouses, Placement placement) {
    Dataset dataset = new Dataset(warehouses, placement, 1);
    new TpccLoader(database, dataset).load(1, false, SILENT);
    return new TpccKeys(dataset);
  }

  /** Concurrent terminals that each make a fixed number of transactions, however slow they are. */
  static Measurement drive(
      Database database, TpccKeys keys, Audit audit, Style style, int clients, int each) {
    Transactor transactor = new Transactor(database, style);
    DeliveryQueues deliveries = new DeliveryQueues(transactor, keys, audit);
    TaskSource workload =
        new TaskSource() {
          @Override
          public List<String> types() {
            return Stream.of(TransactionType.values()).map(TransactionType::label).toList();
          }

          @Override
          public Client client(int index, SplittableRandom random) {
            Terminal terminal = new Terminal(transactor, keys, audit, deliveries, index, random);
            Iterator<Task> calls =
                Stream.concat(
                        Stream.of(TransactionType.values()).map(terminal::draw),
                        Stream.generate(terminal::next))
                    .limit(each)
                    .toList()
                    .iterator();
            return () -> calls.hasNext() ? calls.next() : null;
          }
        };
    Load load = Load.threads(clients, Duration.ZERO, Duration.ofMinutes(2), audit.run());
    return Driver.run(workload, load, RunListener.NONE);
  }

  static Value get(Database database, Key key) {
    return database.run(tx -> tx.get(key)).orElseThrow();
  }

  static long number(Database database, Key key, String field) {
    return get(database, key).field(field).asLong();
  }
}
