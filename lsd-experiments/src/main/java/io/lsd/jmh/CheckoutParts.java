package io.lsd.jmh;

import io.lsd.api.Group;
import io.lsd.api.LazyLong;
import io.lsd.api.Value;
import io.lsd.cc.Footprint;
import io.lsd.cc.Usage;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.ProgramBuilder;
import io.lsd.internal.expr.Scope;
import java.util.List;
import java.util.Map;

/** The checkout as a client has it just before the commit: a typical input for each benchmark. */
final class CheckoutParts {
  static final Group SHOP = Group.of("shop", 7);
  static final EncodedKey STOCK = (EncodedKey) SHOP.key("stock", "kettle");
  static final EncodedKey LAST_ORDER = (EncodedKey) SHOP.key("last-order");

  private CheckoutParts() {}

  static Footprint footprint() {
    Scope scope = new Scope();
    LazyLong left = Futures.ofValue(Expr.read(STOCK, scope)).asLong();
    LazyLong id = Futures.ofValue(Expr.read(LAST_ORDER, scope)).orElse(0).asLong().add(1);
    ProgramBuilder nodes = new ProgramBuilder(Map.of());
    var inStock = new Footprint.Requirement(nodes.add(Futures.expr(left.gte(2))), "");
    int idNode = nodes.add(Futures.expr(id));
    List<Footprint.Write> writes =
        List.of(
            new Footprint.Write(STOCK, List.of(), nodes.add(Futures.expr(left.sub(2)))),
            new Footprint.Write(LAST_ORDER, List.of(), idNode),
            new Footprint.Write(
                (EncodedKey) SHOP.key("order"),
                List.of(new Footprint.Hole(idNode, KeyGroup.NONE.key())),
                nodes.add(Expr.constant(Value.of("2 kettles")))));
    return new Footprint(nodes.build(), List.of(), List.of(), List.of(inStock), writes, Usage.NONE);
  }
}
