package io.lsd.tools.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.lsd.api.Change;
import io.lsd.api.Commit;
import io.lsd.api.Key;
import io.lsd.api.KeyRange;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class CommitJsonTest {
  private record Fake(Instant time, String cursor, boolean isExpiry, List<Change> changes)
      implements Commit {}

  @Test
  void eachKindOfRangeIsToldByItsEnds() {
    assertEnds(KeyRange.all(), "{'at':'start'}", "{'at':'end'}");
    assertEnds(KeyRange.groups(), "{'at':'before_all_groups'}", "{'at':'after_all_groups'}");
    assertEnds(
        KeyRange.groups("w", 7),
        "{'at':'before_groups','group':['w',7],'key':[]}",
        "{'at':'after_groups','group':['w',7],'key':[]}");
    assertEnds(
        KeyRange.prefix(Key.of("a")),
        "{'at':'before_key','key':['a']}",
        "{'at':'after_prefix','key':['a']}");
    assertEnds(
        KeyRange.between(Key.of(1), Key.of(9)).after(Key.of(3)),
        "{'at':'after_key','key':[3]}",
        "{'at':'before_key','key':[9]}");
  }

  private static void assertEnds(KeyRange range, String from, String to) {
    Commit commit = new Fake(Instant.EPOCH, "c", false, List.of(new Change.RangeDelete(range)));
    assertThat(CommitJson.of(commit).replace('"', '\''))
        .isEqualTo(
            "{'time':'1970-01-01T00:00:00.000000Z','cursor':'c','expiry':false,'changes':"
                + "[{'type':'delete_range','from':%s,'to':%s}]}\n",
            from, to);
  }
}
