package io.lsd.tools.csv;

import io.lsd.api.Value;
import java.util.Optional;

/** The column for one field of the exported records. It sees all values before it writes one. */
final class ExportedColumn {
  private final String name;
  private final DecimalMark mark;

  /** What an import will make of the cells. */
  private final ColumnSurvey survey;

  private ColumnType type = ColumnType.SKIP;

  ExportedColumn(String name, DecimalMark mark) {
    this.name = name;
    this.mark = mark;
    this.survey = new ColumnSurvey(name, null, false);
  }

  void add(Value value) {
    if (type == ColumnType.MIXED) {
      return;
    }
    String cell = MixedCells.plain(value, mark);
    ColumnType own =
        switch (value.type()) {
          case STRING -> Cells.survives(cell) ? ColumnType.TEXT : ColumnType.MIXED;
          case LONG -> ColumnType.INTEGER;
          case DECIMAL -> value.asDecimal().scale() < 0 ? ColumnType.MIXED : ColumnType.DECIMAL;
          case BOOLEAN -> ColumnType.BOOLEAN;
          case BYTES, LIST, RECORD -> ColumnType.MIXED;
        };
    type = type == ColumnType.SKIP || type == own ? own : ColumnType.MIXED;
    survey.add(0, cell);
  }

  String write(Value value) {
    return type == ColumnType.MIXED ? MixedCells.write(value, mark) : MixedCells.plain(value, mark);
  }

  /** The option that an import needs, if it would not infer this column's type. */
  Optional<String> typeOption() {
    return isInferred() ? Optional.empty() : Optional.of(Cells.typeOption(name, type));
  }

  private boolean isInferred() {
    try {
      return survey.decide(mark, true).type() == type;
    } catch (Refusal inDoubt) {
      return false;
    }
  }
}
