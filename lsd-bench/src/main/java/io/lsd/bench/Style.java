package io.lsd.bench;

import java.util.Locale;

/** How a workload uses the store. */
public enum Style {
  /** The paper's interface alone, through {@code begin} and an immediate {@code retry}. */
  PAPER,
  /** The best that each engine can do, through {@code run}. */
  TUNED;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
