package io.lsd.tools.shell;

import io.lsd.api.LazyValue;
import io.lsd.api.Value;
import io.lsd.tools.shell.Expression.Constant;
import io.lsd.tools.text.Quoting;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Lists and records as typed. Their constant members are one value; futures are added to it. */
final class ContainerLiterals {
  private ContainerLiterals() {}

  static Expression list(List<Expression> elements) {
    List<Value> leading =
        elements.stream()
            .takeWhile(Constant.class::isInstance)
            .map(element -> ((Constant) element).value())
            .toList();
    Value start = Value.list(leading);
    if (leading.size() == elements.size()) {
      return new Constant(start);
    }
    return scope -> {
      LazyValue list = LazyValue.of(start);
      for (Expression element : elements.subList(leading.size(), elements.size())) {
        list = list.append(element.build(scope));
      }
      return list;
    };
  }

  static Expression record(List<Map.Entry<String, Expression>> fields) {
    Map<String, Value> constants = new HashMap<>();
    Map<String, Expression> futures = new LinkedHashMap<>();
    for (Map.Entry<String, Expression> field : fields) {
      String name = field.getKey();
      if (constants.containsKey(name) || futures.containsKey(name)) {
        throw new IllegalArgumentException(
            "the field \"" + Quoting.excerpt(name) + "\" is there twice");
      }
      if (field.getValue() instanceof Constant constant) {
        constants.put(name, constant.value());
      } else {
        futures.put(name, field.getValue());
      }
    }
    Value start = Value.record(constants);
    if (futures.isEmpty()) {
      return new Constant(start);
    }
    return scope -> {
      LazyValue record = LazyValue.of(start);
      for (Map.Entry<String, Expression> field : futures.entrySet()) {
        record = record.with(field.getKey(), field.getValue().build(scope));
      }
      return record;
    };
  }
}
