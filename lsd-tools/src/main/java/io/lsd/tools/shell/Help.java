package io.lsd.tools.shell;

import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text of the help command. */
final class Help {
  static final List<String> TOPICS = List.of("keys", "values", "expressions", "actions");

  private static final int USAGE_COLUMNS = 40;

  private static final String KEYS =
      """
      stock:kettle         parts with : between: words, integers, "strings", 0x00ff, UUIDs
      shop:7/stock:kettle  a key in the group shop:7; shop:7/ is the prefix of the group
      @3/counter           a key in the group pinned to slot 3
      order:$id            a future key, known at commit
      ("order", $id + 1)   the long form, in which a part is any expression""";

  private static final String VALUES =
      """
      42   19.90   true   "text\\n"   0x00ff   [1, "two"]   {name: "kettle", price: 19.90}
      A number with a point or an exponent is a decimal and keeps its scale.
      One word needs no quotes as the whole value of put. Putting absent deletes the key.
      Dates and codes do: "2026-12-21", "007". Arithmetic needs spaces: 5 - 3.""";

  private static final String EXPRESSIONS =
      """
      read(KEY) is a future: the store works it out at commit. RECORD.name is a field.
      Operators, loosest first:  or   and   not   == != < <= > >=   + -   * / %
      Two reads are taken as integers; decimal(X) or string(X) says otherwise.
      toDecimal(X) takes a stored integer or decimal alike.
      Functions:
      """;

  private static final String ACTIONS =
      """
      expire shop/hold 1h30m then { put shop/stock read(shop/stock) + $last; delete shop/cart }
      A duration has whole d, h, m (minutes), s or ms. An action commits with the key's delete.
      $last is the key's last value, and read(KEY) is worked out when the action runs.
      It may put, delete, delete-range, persist, let and require, within the key's group.
      If its require is false, only the key is deleted.""";

  private static final String TRY_IT =
      """

      Topics: keys, values, expressions, actions.

      Try this, and change stock from a second terminal before you commit:
        put stock 10
        begin
        is-true read(stock) >= 2
        put stock read(stock) - 2
        commit""";

  private Help() {}

  static String overview() {
    return Stream.of(Command.values()).map(Help::row).collect(Collectors.joining()) + TRY_IT;
  }

  private static String row(Command command) {
    int room = USAGE_COLUMNS - command.usage().length();
    String gap = room > 1 ? " ".repeat(room) : "\n" + " ".repeat(USAGE_COLUMNS);
    return command.usage() + gap + command.summary + "\n";
  }

  static Optional<String> on(String topic) {
    return switch (topic) {
      case "keys" -> Optional.of(KEYS);
      case "values" -> Optional.of(VALUES);
      case "actions" -> Optional.of(ACTIONS);
      case "expressions" ->
          Optional.of(EXPRESSIONS + "  " + String.join("\n  ", Functions.usages()));
      default ->
          Command.named(topic)
              .map(found -> found.usage() + "\n" + found.summary + "\nExample: " + found.example);
    };
  }
}
