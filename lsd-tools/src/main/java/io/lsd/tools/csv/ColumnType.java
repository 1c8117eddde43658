package io.lsd.tools.csv;

import java.util.Locale;

/** What the cells of a column are read as. */
public enum ColumnType {
  TEXT,
  INTEGER,
  DECIMAL,
  BOOLEAN,
  /** A UUID in a key, and a string in a value. */
  UUID,
  /** A date with the day first, which is stored as {@code 2024-01-31}. */
  DMY,
  /** The same with the month first. */
  MDY,
  /** The same with the year first. */
  YMD,
  /** Each cell has a type of its own, and may be JSON. */
  MIXED,
  /** The column is left out. */
  SKIP;

  /** The name that the command line uses. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isNumber() {
    return this == INTEGER || this == DECIMAL;
  }

  boolean fitsInKey() {
    return this != DECIMAL && this != BOOLEAN && this != MIXED && this != SKIP;
  }
}
