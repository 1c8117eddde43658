package io.lsd.internal.mapping;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.function.Function;

/** A double or float as a decimal and back. The function that is passed parses the type. */
final class FloatingPoint {
  /** The nearest decimal first. Beside a power of two, only the one further from zero may do. */
  private static final List<RoundingMode> CANDIDATES =
      List.of(RoundingMode.HALF_EVEN, RoundingMode.UP);

  private FloatingPoint() {}

  /**
   * The shortest decimal that rounds to the number. {@link Double#toString} would not do for a
   * stored form, because its digits depend on the version of Java.
   */
  static <T extends Number> BigDecimal toDecimal(T number, Function<String, T> parse) {
    double wide = number.doubleValue();
    if (!Double.isFinite(wide)) {
      throw new IllegalArgumentException("no decimal stands for " + number);
    } else if (Double.compare(wide, -0.0) == 0) {
      throw new IllegalArgumentException("no decimal stands for -0.0; adding 0.0 makes it 0.0");
    }
    BigDecimal exact = new BigDecimal(wide);
    // Seventeen digits tell any two doubles apart, so this ends by then.
    for (int digits = 1; ; digits++) {
      for (RoundingMode mode : CANDIDATES) {
        BigDecimal rounded = exact.round(new MathContext(digits, mode));
        if (parse.apply(rounded.toString()).equals(number)) {
          return rounded.scale() < 0 ? rounded.setScale(0, RoundingMode.UNNECESSARY) : rounded;
        }
      }
    }
  }

  /**
   * The number that equals the decimal or is stored as it.
   *
   * @throws ArithmeticException if there is none, so that digits would be lost
   */
  static <T extends Number> T fromDecimal(BigDecimal decimal, Function<String, T> parse) {
    T number = parse.apply(decimal.toString());
    double wide = number.doubleValue();
    boolean vanished = wide == 0 && decimal.signum() != 0;
    if (Double.isInfinite(wide)
        || vanished
        || (new BigDecimal(wide).compareTo(decimal) != 0
            && toDecimal(number, parse).compareTo(decimal) != 0)) {
      throw new ArithmeticException("rounding is necessary");
    }
    return number;
  }
}
