package io.lsd.tools.text;

import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jline.utils.Levenshtein;

/** Finds the name that a person meant. No suggestion is better than a far-fetched one. */
public final class Spelling {
  private static final int LONGEST_NAME = 60;
  private static final int SHORTEST_BEGINNING = 3;
  private static final int LETTERS_FOR_TWO_SLIPS = 7;

  private Spelling() {}

  /** Whether the two differ only in case and in what joins their words. */
  public static boolean alike(String one, String other) {
    return letters(one).equals(letters(other));
  }

  /** The name that is a slip of the finger away, or else the only one that begins like this. */
  public static Optional<String> nearest(String typed, Collection<String> names) {
    String word = letters(typed);
    if (word.length() < 2 || word.length() > LONGEST_NAME) {
      return Optional.empty();
    }
    int slips = word.length() < LETTERS_FOR_TWO_SLIPS ? 1 : 2;
    List<String> begun = names.stream().filter(name -> letters(name).startsWith(word)).toList();
    return names.stream()
        .filter(name -> distance(word, name) <= slips)
        .min(Comparator.comparingInt(name -> distance(word, name)))
        .or(
            () ->
                begun.size() == 1 && word.length() >= SHORTEST_BEGINNING
                    ? Optional.of(begun.get(0))
                    : Optional.empty());
  }

  private static int distance(String word, String name) {
    return Levenshtein.distance(word, letters(name));
  }

  private static String letters(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[-_.]", "");
  }
}
