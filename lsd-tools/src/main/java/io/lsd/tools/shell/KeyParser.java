package io.lsd.tools.shell;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.tools.shell.Expression.Constant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Parses a key: {@code shop:7/stock:kettle}, or as error messages and {@link Key#toString} write
 * it, {@code ("shop", 7)/("stock", "kettle")}.
 */
final class KeyParser {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{M}\\p{N}_.-]+");
  private static final Pattern SLOT = Pattern.compile("@\\d{1,9}/");
  private static final Pattern INTEGER = Pattern.compile("0|-?[1-9]\\d*");

  private static final String WILDCARD =
      "there are no wildcards: scan alone lists all keys, and scan stock those that begin with the part stock";

  private final Cursor in;

  KeyParser(Cursor in) {
    this.in = in;
  }

  /** A key that stands by itself in a statement. */
  KeyExpression argument() {
    KeyExpression key = key();
    if (!in.atGapHere() && in.peekHere() != '=') {
      throw in.peekHere() == '*'
          ? in.mistake(WILDCARD)
          : in.mistake(
              in.position(), "put quotes around a key part that has this character in it", true);
    }
    return key;
  }

  /** The keys up to the one after {@code to} or, without that word, those with this prefix. */
  KeyRange rangeFrom(Key from) {
    return in.takeWord("to")
        ? KeyRange.between(from, argument().constant())
        : KeyRange.prefix(from);
  }

  KeyExpression key() {
    String slot = in.take(SLOT);
    if (slot != null) {
      return in(Group.pinned(Integer.parseInt(slot.substring(1, slot.length() - 1))));
    }
    KeyExpression first = new KeyExpression(null, parts());
    if (!in.takeHere("/")) {
      return first;
    }
    if (!first.isConstant()) {
      throw in.mistake("a group cannot have a future in it");
    }
    return in(Group.of(first.parts().toArray()));
  }

  private KeyExpression in(Group group) {
    List<Object> parts = in.atGapHere() ? List.of() : parts();
    if (in.peekHere() == '/') {
      throw in.mistake("a key has one / at most, after its group; put : between parts");
    }
    return new KeyExpression(group, parts);
  }

  private List<Object> parts() {
    if (in.takeHere("(")) {
      return in.list(")", this::tuplePart);
    }
    List<Object> parts = new ArrayList<>();
    do {
      parts.add(shortPart());
    } while (in.takeHere(":"));
    return parts;
  }

  private Object tuplePart() {
    String uuid = in.take(Literals.UUID_TEXT);
    if (uuid != null) {
      return UUID.fromString(uuid);
    }
    Expression part = new ExpressionParser(in).expression();
    return part instanceof Constant constant ? KeyExpression.part(constant.value()) : part;
  }

  private Object shortPart() {
    String quoted = in.takeStringHere();
    if (quoted != null) {
      return quoted;
    }
    if (in.takeHere("$")) {
      return new ExpressionParser(in).variable();
    }
    String word = in.takeHere(WORD);
    if (word == null) {
      throw in.peekHere() == '*' ? in.mistake(WILDCARD) : in.expected("a key such as stock:kettle");
    }
    if (INTEGER.matcher(word).matches()) {
      return ExpressionParser.integer(word);
    }
    if (word.startsWith("0x")) {
      return ExpressionParser.bytes(word);
    }
    return Literals.UUID_TEXT.matcher(word).matches() ? UUID.fromString(word) : word;
  }
}
