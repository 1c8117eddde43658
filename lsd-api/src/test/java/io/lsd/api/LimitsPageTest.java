package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class LimitsPageTest {
  @Test
  void theTableOfLimitsHasEveryLimitWithItsValue() throws Exception {
    Map<String, String> expected = new HashMap<>();
    for (Field limit : Limits.class.getFields()) {
      expected.put(limit.getName(), inWords(limit.getName(), limit.get(null)));
    }

    Map<String, String> table =
        Pattern.compile("^\\| `([A-Z_]+)` \\| (.*?) \\|", Pattern.MULTILINE)
            .matcher(Files.readString(Path.of("../docs/transactions.md")))
            .results()
            .collect(Collectors.toMap(row -> row.group(1), row -> row.group(2)));

    assertThat(table).containsExactlyInAnyOrderEntriesOf(expected);
  }

  private static String inWords(String name, Object limit) {
    if (limit instanceof Duration time) {
      if (time.toDays() > 1) {
        return String.format(Locale.ROOT, "%,d days", time.toDays());
      }
      return time.toSeconds() % 3600 == 0 ? time.toHours() + " h" : time.toSeconds() + " s";
    }
    int amount = (Integer) limit;
    if (name.endsWith("_BYTES") && amount % 1024 == 0) {
      return amount % (1 << 20) == 0 ? (amount >> 20) + " MiB" : (amount >> 10) + " KiB";
    }
    return String.format(Locale.ROOT, "%,d", amount);
  }
}
