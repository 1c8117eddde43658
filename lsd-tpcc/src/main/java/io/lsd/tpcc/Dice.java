package io.lsd.tpcc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.SplittableRandom;

/** The specification's random choices. For one thread. */
final class Dice {
  /** NURand's constant for last names must differ between load and run by 65 to 119. */
  static final int NAME_SKEW_AT_LOAD = 157;

  static final int NAME_SKEW_AT_RUN = 223;

  private static final int CUSTOMER_SKEW = 259;
  private static final int ITEM_SKEW = 7911;
  private static final List<String> SYLLABLES =
      List.of("BAR", "OUGHT", "ABLE", "PRI", "PRES", "ESE", "ANTI", "CALLY", "ATION", "EING");
  private static final byte[] ALPHABET =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789".getBytes(UTF_8);
  private static final String ORIGINAL = "ORIGINAL";

  private final Dataset dataset;
  private final SplittableRandom random;

  Dice(Dataset dataset, SplittableRandom random) {
    this.dataset = dataset;
    this.random = random;
  }

  /** Both ends included. */
  int between(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  boolean percent(int chance) {
    return random.nextInt(100) < chance;
  }

  int district() {
    return between(1, Dataset.DISTRICTS);
  }

  /** Another warehouse with the given chance, if there is another. */
  int warehouse(int home, int remotePercent) {
    if (dataset.warehouses() == 1 || !percent(remotePercent)) {
      return home;
    }
    int other = between(1, dataset.warehouses() - 1);
    return other < home ? other : other + 1;
  }

  int item() {
    return skewed(8191, ITEM_SKEW, 1, dataset.items());
  }

  int customer() {
    return skewed(1023, CUSTOMER_SKEW, 1, dataset.customers());
  }

  String lastName(int skew) {
    return spell(skewed(255, skew, 0, dataset.lastNames() - 1));
  }

  /** The last name with this number, from 0 to 999. */
  static String spell(int name) {
    return SYLLABLES.get(name / 100) + SYLLABLES.get(name / 10 % 10) + SYLLABLES.get(name % 10);
  }

  String text(int shortest, int longest) {
    byte[] text = new byte[between(shortest, longest)];
    random.nextBytes(text);
    for (int i = 0; i < text.length; i++) {
      text[i] = ALPHABET[((text[i] & 0xFF) * ALPHABET.length) >> 8];
    }
    return new String(text, StandardCharsets.ISO_8859_1);
  }

  String digits(int count) {
    StringBuilder digits = new StringBuilder(count);
    for (int i = 0; i < count; i++) {
      digits.append(between(0, 9));
    }
    return digits.toString();
  }

  /** The data of an item or its stock, of which a tenth say that it is a brand. */
  String productData() {
    String text = text(26, 50);
    if (!percent(10)) {
      return text;
    }
    int at = between(0, text.length() - ORIGINAL.length());
    return text.substring(0, at) + ORIGINAL + text.substring(at + ORIGINAL.length());
  }

  /** The numbers from 1 to {@code count} in a random order. */
  int[] permutation(int count) {
    int[] numbers = new int[count];
    for (int i = 0; i < count; i++) {
      int other = between(0, i);
      numbers[i] = numbers[other];
      numbers[other] = i + 1;
    }
    return numbers;
  }

  /** The specification's NURand. */
  private int skewed(int mask, int skew, int least, int most) {
    return ((between(0, mask) | between(least, most)) + skew) % (most - least + 1) + least;
  }
}
