package io.lsd.tools.csv;

import io.lsd.tools.text.Quoting;

/** A cell's text and the line on which its row starts. */
record Cell(long line, String text) {
  /** Where a message points to. */
  String place() {
    return "line " + line + " has " + Cells.quoted(text);
  }

  Refusal refusal(String column, String reason) {
    return new Refusal(
        line, "%s in column %s %s".formatted(Cells.quoted(text), Quoting.excerpt(column), reason));
  }
}
