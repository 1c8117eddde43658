package io.lsd.tools.shell;

import io.lsd.api.Value;

/** Values as the shell prints them, for the other tools. */
public final class ValueText {
  private ValueText() {}

  public static String format(Value value) {
    return Literals.value(value);
  }
}
