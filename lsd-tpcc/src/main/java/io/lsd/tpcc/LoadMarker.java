package io.lsd.tpcc;

import io.lsd.api.EvaluationException;
import io.lsd.api.ReadTransaction;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.Map;
import java.util.Optional;

/** The row in which a database says what was loaded into it, and whether the load finished. */
record LoadMarker(Dataset dataset, boolean complete) {
  static Optional<LoadMarker> read(ReadTransaction tx) {
    return tx.get(TpccKeys.MARKER).map(LoadMarker::parse);
  }

  private static LoadMarker parse(Value value) {
    try {
      Dataset dataset =
          new Dataset(
              Math.toIntExact(value.field("warehouses").asLong()),
              Placement.valueOf(value.field("placement").asString()),
              Math.toIntExact(value.field("scale").asLong()));
      return new LoadMarker(dataset, value.field("complete").asBoolean());
    } catch (EvaluationException | IllegalArgumentException | ArithmeticException foreign) {
      throw new IllegalStateException(
          TpccKeys.MARKER
              + " was not written by 'lsd tpcc load': delete it, or use another database",
          foreign);
    }
  }

  void write(Transaction tx) {
    tx.write(
        TpccKeys.MARKER,
        Value.record(
            Map.of(
                "warehouses", dataset.warehouses(),
                "placement", dataset.placement().name(),
                "scale", dataset.scalePercent(),
                "complete", complete)));
  }
}
