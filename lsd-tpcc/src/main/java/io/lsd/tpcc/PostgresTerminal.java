package io.lsd.tpcc;

import io.lsd.bench.Task;
import io.lsd.bench.TaskSource;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** One client of {@link PostgresTpcc}. It draws its inputs as a {@link Terminal} does. */
final class PostgresTerminal implements TaskSource.Client {
  private static final Comparator<NewOrder.Line> LOCK_ORDER =
      Comparator.comparingInt(NewOrder.Line::supplier).thenComparingInt(NewOrder.Line::item);

  private final Connection connection;
  private final TpccKeys keys;
  private final PostgresTpcc.Acknowledged told;
  private final int warehouse;
  private final int ownDistrict;
  private final Dice dice;
  private final Map<TransactionType, PreparedStatement> calls =
      new EnumMap<>(TransactionType.class);

  PostgresTerminal(
      Connection connection,
      Dataset dataset,
      PostgresTpcc.Acknowledged told,
      int index,
      SplittableRandom random) {
    this.connection = connection;
    this.told = told;
    keys = new TpccKeys(dataset);
    warehouse = index % dataset.warehouses() + 1;
    ownDistrict = index / dataset.warehouses() % Dataset.DISTRICTS + 1;
    dice = new Dice(dataset, random);
  }

  @Override
  public Task next() {
    TransactionType kind = TransactionType.draw(dice);
    return new Task() {
      @Override
      public int type() {
        return kind.type();
      }

      @Override
      public Ending run(Attempts attempts) {
        return commits(kind) ? Ending.COMMITTED : Ending.ROLLED_BACK;
      }
    };
  }

  private boolean commits(TransactionType kind) {
    return switch (kind) {
      case NEW_ORDER -> order();
      case PAYMENT -> pay();
      case ORDER_STATUS -> {
        CustomerChoice asker = CustomerChoice.draw(dice, warehouse, dice.district());
        call(kind, warehouse, asker.district(), asker.number(), asker.lastName()).orElseThrow();
        yield true;
      }
      case DELIVERY -> {
        told.deliveries().add(call(kind, warehouse, dice.between(1, 10)).orElseThrow());
        yield true;
      }
      case STOCK_LEVEL -> call(kind, warehouse, ownDistrict, dice.between(10, 20)).isPresent();
    };
  }

  private boolean order() {
    NewOrder order = NewOrder.draw(keys, dice, 0, warehouse);
    List<NewOrder.Line> lines = order.lines().stream().sorted(LOCK_ORDER).toList();
    OptionalLong total =
        call(
            TransactionType.NEW_ORDER,
            warehouse,
            order.district(),
            order.customer(),
            lines.stream().mapToInt(NewOrder.Line::item).toArray(),
            lines.stream().mapToInt(NewOrder.Line::supplier).toArray(),
            lines.stream().mapToInt(NewOrder.Line::quantity).toArray());
    total.ifPresent(unused -> told.orders().increment());
    return total.isPresent();
  }

  private boolean pay() {
    Payment payment = Payment.draw(keys, dice, warehouse, keys.of(Table.HISTORY, warehouse));
    CustomerChoice payer = payment.payer();
    call(
            TransactionType.PAYMENT,
            warehouse,
            payment.district(),
            (int) payment.cents(),
            payer.warehouse(),
            payer.district(),
            payer.number(),
            payer.lastName())
        .orElseThrow();
    told.cents().add(payment.cents());
    return true;
  }

  /** Calls the function that is named after the type, and returns its first value unless NULL. */
  private OptionalLong call(TransactionType kind, @Nullable Object... arguments) {
    try {
      PreparedStatement call = calls.get(kind);
      if (call == null) {
        String marks = "?" + ", ?".repeat(arguments.length - 1);
        call = connection.prepareStatement("SELECT * FROM " + kind.label() + "(" + marks + ")");
        calls.put(kind, call);
      }
      for (int at = 0; at < arguments.length; at++) {
        if (arguments[at] == null) {
          // Only names are left out. A null of no type would have the call prepared anew.
          call.setString(at + 1, null);
        } else {
          call.setObject(at + 1, arguments[at]);
        }
      }
      try (ResultSet rows = call.executeQuery()) {
        return rows.next() && rows.getObject(1) != null
            ? OptionalLong.of(rows.getLong(1))
            : OptionalLong.empty();
      }
    } catch (SQLException failure) {
      throw PostgresTpcc.failed(failure);
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException failure) {
      throw PostgresTpcc.failed(failure);
    }
  }
}
