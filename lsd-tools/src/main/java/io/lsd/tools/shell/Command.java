package io.lsd.tools.shell;

import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The shell's commands, each with its help. */
enum Command {
  GET("KEY", "Print the key's value.", "get stock:kettle"),
  PUT("KEY VALUE", "Write a value or an expression.", "put hits orElse(read(hits), 0) + 1"),
  DELETE("KEY", "Remove the key's value.", "delete stock:kettle"),
  DELETE_RANGE("KEY [to KEY]", "Remove a prefix or a range at once.", "delete-range cart:7"),
  SCAN(
      "[KEY [to KEY]] [after KEY] [reverse] [limit N]",
      "List all keys, a prefix, or a range.",
      "scan order reverse limit 3"),
  EXPIRE(
      "KEY DURATION [then { ACTION }]",
      "Delete the key later; see help actions.",
      "expire shop/hold 15m then { put shop/stock read(shop/stock) + $last }"),
  PERSIST("KEY", "Remove the key's expiry.", "persist shop/hold"),
  EXPIRES_AT("KEY", "Print when the key is due.", "expires-at shop/hold"),
  WHEN("CONDITION [within DURATION]", "Wait until it holds.", "when read(stock) < 10 within 1h"),
  BEGIN("", "Start a transaction.", "begin; put a 1; put b 2; commit"),
  LET("NAME = EXPRESSION", "Name a future, as $NAME.", "let left = read(stock)"),
  IS_TRUE("CONDITION", "Ask now; commit needs the same answer.", "is-true $left >= 2"),
  ASSUME("CONDITION", "Like is-true, but guess true.", "assume $left >= 2"),
  REQUIRE(
      "CONDITION [as \"LABEL\"] [detail EXPRESSION]",
      "Have the commit fail if it is false.",
      "require $left >= 2 as \"sold out\" detail $left"),
  RESOLVE("EXPRESSION", "Print its value now.", "resolve read(a) + read(b)"),
  COMMIT("", "End the transaction and write.", "commit"),
  ABORT("", "End the transaction and write nothing.", "abort"),
  OUTCOME("ID", "Settle a commit that got no answer.", "outcome ID-FROM-THE-ERROR"),
  HELP("[TOPIC]", "Explain a command or a topic.", "help keys"),
  EXIT("", "Leave; so does Ctrl-D.", "exit");

  final String summary;
  final String example;
  private final String arguments;

  Command(String arguments, String summary, String example) {
    this.arguments = arguments;
    this.summary = summary;
    this.example = example;
  }

  /** Also knows the names that other stores' shells have taught people. */
  static Optional<Command> named(String word) {
    String name = word.toLowerCase(Locale.ROOT);
    return switch (name) {
      case "set" -> Optional.of(PUT);
      case "del" -> Optional.of(DELETE);
      case "rollback" -> Optional.of(ABORT);
      case "quit" -> Optional.of(EXIT);
      default -> Stream.of(values()).filter(command -> command.word().equals(name)).findFirst();
    };
  }

  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  String usage() {
    return (word() + " " + arguments).strip();
  }
}
