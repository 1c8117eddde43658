package io.lsd.tools.shell;

import io.lsd.api.Key;
import io.lsd.tools.text.Quoting;

/** Keys as the shell reads and prints them, for the other tools. */
public final class KeyText {
  private KeyText() {}

  /**
   * The key that the whole text stands for.
   *
   * @throws IllegalArgumentException if it is none
   */
  public static Key parse(String text) {
    try {
      Cursor in = new Cursor(text);
      Key key = new KeyParser(in).argument().constant();
      if (!in.atEnd()) {
        throw in.expected("the end of the key");
      }
      return key;
    } catch (SyntaxException mistake) {
      throw new IllegalArgumentException(
          "'%s' is not a key: at %s".formatted(Quoting.excerpt(text), mistake.getMessage()),
          mistake);
    }
  }

  /** The text that {@link #parse} turns into this key. */
  public static String format(Key key) {
    return Literals.key(key);
  }
}
