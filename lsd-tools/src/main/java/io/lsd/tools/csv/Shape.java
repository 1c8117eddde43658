package io.lsd.tools.csv;

import io.lsd.tools.csv.Records.Fields;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Refuses the rows that do not belong under a header: ragged ones, and rows that are no data. */
final class Shape {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)((grand |sub)?totals?|sum|summe|gesamt(summe|ergebnis)?|total général|totale|totaal"
              + "|suma|razem|итого|合计|合計):?");

  private final Header header;
  private @Nullable Fields firstWide;
  private boolean anyNotWide;
  private @Nullable Fields first;
  private @Nullable Fields last;
  private long lineBeforeLast;
  private long rows;

  Shape(Header header) {
    this.header = header;
  }

  void add(Fields row) {
    int named = header.names().size();
    if (row.cells().size() < named || row.filledWidth() > named) {
      throw ragged(row, row.cells().size() < named ? row.cells().size() : row.filledWidth());
    }
    // Some programs end each row with a separator. In only some rows, the cells may have slipped.
    if (row.cells().size() <= header.width()) {
      anyNotWide = true;
    } else if (firstWide == null) {
      firstWide = row;
    }
    if (anyNotWide && firstWide != null) {
      throw ragged(firstWide, firstWide.cells().size());
    }
    if (header.isRepeatedBy(row)) {
      throw new Refusal(row.line(), "the header is there again; remove this line");
    }
    lineBeforeLast = last == null ? header.line() : last.line();
    first = first == null ? row : first;
    last = row;
    rows++;
  }

  long rows() {
    return rows;
  }

  /** A row of units would be loaded as an entry, and would make text of all numbers below it. */
  void refuseUnits(List<ColumnSurvey> columns) {
    if (first == null || last == null || first.cells().stream().anyMatch(Cells::isNumber)) {
      return;
    }
    long line = first.line();
    if (columns.stream().filter(column -> column.isNumbersBesides(line)).count() > 1) {
      throw new Refusal(
          line,
          "this looks like units or a second header, as the rows below have numbers; remove it,"
              + " or pass --lines %s-%s to load it".formatted(header.line(), last.line()));
    }
  }

  void refuseTotals() {
    if (last == null || rows < 2) {
      return;
    }
    String label = last.cells().stream().filter(cell -> !cell.isEmpty()).findFirst().orElseThrow();
    if (TOTAL.matcher(label).matches()) {
      throw new Refusal(
          last.line(),
          "%s looks like a row of totals; pass --lines %s-%s to leave it out, or --lines %s-%s to load it"
              .formatted(
                  Cells.quoted(label), header.line(), lineBeforeLast, header.line(), last.line()));
    }
  }

  private Refusal ragged(Fields row, int cells) {
    int named = header.names().size();
    return new Refusal(
        row.line(),
        "the row has %s %s, but the header on line %s has %s; "
                .formatted(cells, cells == 1 ? "cell" : "cells", header.line(), named)
            + (cells > named
                ? "put quotes around a cell that holds the separator, or name the column"
                : "complete the row, or pass --lines %s-%s if the table ends above it"
                    .formatted(header.line(), row.line() - 1)));
  }
}
