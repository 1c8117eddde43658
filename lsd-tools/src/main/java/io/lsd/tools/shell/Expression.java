package io.lsd.tools.shell;

import io.lsd.api.Condition;
import io.lsd.api.Lazy;
import io.lsd.api.LazyDecimal;
import io.lsd.api.LazyLong;
import io.lsd.api.LazyString;
import io.lsd.api.LazyValue;
import io.lsd.api.Transaction;
import io.lsd.api.Value;
import java.util.LinkedHashMap;
import java.util.Map;

/** A parsed expression. It builds its future anew in each transaction that it is used in. */
interface Expression {
  /** The transaction that an expression is built in, and the futures named there with let. */
  record Scope(Transaction tx, Map<String, Lazy<?>> variables) {
    Scope(Transaction tx) {
      this(tx, new LinkedHashMap<>());
    }

    Lazy<?> variable(String name) {
      Lazy<?> future = variables.get(name);
      if (future == null) {
        throw new IllegalArgumentException(
            "$" + name + " is not set; let sets a variable until its transaction ends");
      }
      return future;
    }
  }

  /** An expression whose value is known without a transaction. */
  record Constant(Value value) implements Expression {
    @Override
    public Lazy<?> build(Scope scope) {
      return switch (value.type()) {
        case BOOLEAN -> Condition.of(value.asBoolean());
        case LONG -> LazyLong.of(value.asLong());
        case DECIMAL -> LazyDecimal.of(value.asDecimal());
        case STRING -> LazyString.of(value.asString());
        case BYTES, LIST, RECORD -> LazyValue.of(value);
      };
    }
  }

  Lazy<?> build(Scope scope);
}
