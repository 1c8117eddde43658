package io.lsd.jmh;

import io.lsd.api.LazyLong;
import io.lsd.cc.Footprint;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;

/** Building a transaction's expressions in the client, and evaluating them in the server. */
public class EvaluatorBenchmark extends Defaults {
  private final Footprint checkout = CheckoutParts.footprint();
  private final List<EncodedValue> stored = List.of(EncodedValue.of(10), EncodedValue.of(41));
  private final Program chain = chain(1000);

  private static Program chain(int additions) {
    LazyLong sum = Futures.ofValue(Expr.read(CheckoutParts.STOCK, new Scope())).asLong();
    for (int i = 0; i < additions; i++) {
      sum = sum.add(1);
    }
    ProgramBuilder nodes = new ProgramBuilder(Map.of());
    nodes.add(Futures.expr(sum));
    return nodes.build();
  }

  @Benchmark
  public Footprint buildCheckout() {
    return CheckoutParts.footprint();
  }

  @Benchmark
  public List<EncodedValue> evaluateCheckout() {
    Evaluator evaluator = new Evaluator(checkout.program(), stored);
    List<EncodedValue> values = new ArrayList<>(4);
    values.add(evaluator.evaluate(checkout.requirements().get(0).condition()));
    for (Footprint.Write write : checkout.writes()) {
      values.add(evaluator.evaluate(write.value()));
    }
    return values;
  }

  @Benchmark
  public EncodedValue evaluateThousandAdditions() {
    return new Evaluator(chain, stored.subList(0, 1)).evaluate(chain.size() - 1);
  }
}
