package io.lsd.experiments.paper;

import io.lsd.bench.Style;
import java.util.List;

/** An engine and a way to use it. */
enum EngineVariant {
  OCC("OCC", "occ", Style.PAPER),
  OCC_LSD("OCC-LSD", "occ-lsd", Style.PAPER),
  TWO_PL("2PL", "2pl", Style.PAPER),
  TWO_PL_LSD("2PL-LSD", "2pl-lsd", Style.PAPER),
  /** It assumes the condition in place of asking. */
  OCC_LSD_PLUS("OCC-LSD+", "occ-lsd", Style.PAPER),
  OCC_TUNED("OCC tuned", "occ", Style.TUNED),
  OCC_LSD_TUNED("OCC-LSD tuned", "occ-lsd", Style.TUNED),
  TWO_PL_TUNED("2PL tuned", "2pl", Style.TUNED);

  static final List<EngineVariant> ENGINES = List.of(OCC, OCC_LSD, TWO_PL, TWO_PL_LSD);

  private final String label;
  private final String engine;
  private final Style style;

  EngineVariant(String label, String engine, Style style) {
    this.label = label;
    this.engine = engine;
    this.style = style;
  }

  String engine() {
    return engine;
  }

  Style style() {
    return style;
  }

  @Override
  public String toString() {
    return label;
  }
}
