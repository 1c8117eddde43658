package io.lsd.tools.shell;

import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import io.lsd.api.LimitExceededException;
import io.lsd.tools.text.Quoting;
import java.util.Optional;

/** The keys that a command's PREFIX stands for, with the text that was typed. */
public record Prefix(String text, KeyRange range) {
  public static final Prefix ALL = new Prefix("*", KeyRange.all());

  private static final String EVERY_GROUP = "*/";
  private static final String FURTHER_PARTS = ":" + EVERY_GROUP;

  /**
   * Takes a key as the shell writes it, for that key and all that extend it. A star stands for
   * every key or, as the last part of a group, for any further parts.
   *
   * @throws IllegalArgumentException if the text is none of these
   */
  public static Prefix parse(String typed) {
    String text = typed.strip();
    try {
      return new Prefix(text, rangeOf(text));
    } catch (IllegalArgumentException | LimitExceededException mistake) {
      throw new IllegalArgumentException(
          "'%s' is not a prefix such as order, shop:7/, shop:7/stock or wallet:*/%s"
              .formatted(Quoting.excerpt(text), text.contains("*") ? "" : reason(mistake)),
          mistake);
    }
  }

  private static KeyRange rangeOf(String text) {
    if (text.equals(ALL.text)) {
      return KeyRange.all();
    } else if (text.equals(EVERY_GROUP)) {
      return KeyRange.groups();
    } else if (!text.endsWith(FURTHER_PARTS)) {
      return KeyRange.prefix(KeyText.parse(text));
    }
    Key first = KeyText.parse(text.substring(0, text.length() - FURTHER_PARTS.length()) + "/");
    Group group =
        first
            .group()
            .filter(named -> !named.isPinned())
            .orElseThrow(() -> new IllegalArgumentException("a pinned group has no parts"));
    return KeyRange.groups(group.parts().toArray());
  }

  private static String reason(RuntimeException mistake) {
    return mistake.getCause() instanceof SyntaxException syntax
        ? ": at " + syntax.getMessage()
        : ": " + mistake.getMessage();
  }

  public boolean isAll() {
    return range.equals(KeyRange.all());
  }

  /** What the user may have meant, if this prefix has found nothing. */
  public Optional<String> hint() {
    return isAll() || text.contains("/")
        ? Optional.empty()
        : Optional.of(
            "%s means keys with no group; for the groups that begin so, write '%s%s'"
                .formatted(text, text, FURTHER_PARTS));
  }
}
