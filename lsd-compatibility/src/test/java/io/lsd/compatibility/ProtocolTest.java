package io.lsd.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProtocolTest {
  private static final Pattern COMMENT = Pattern.compile("/\\*.*?\\*/|//[^\n]*", Pattern.DOTALL);
  private static final Pattern BLOCK =
      Pattern.compile("(?:struct|union|exception|enum|service) (\\w+) \\{(.*?)}", Pattern.DOTALL);

  /** Has each type of value and operator, on both partitions. It can be run again. */
  static final String SCRIPT =
      """
    put @0/item {name: "kettle", price: 19.90, tags: [1, true, 0x00ff]}
    put @0/stock 10
    put @1/sold 0
    delete @0/last-order
    begin
    is-true read(@0/stock) >= 2 and not exists(read(@0/last-order))
    assume read(@0/stock) != 0 or read(@0/stock) < -1
    require read(@0/stock) > 1 as "sold out"
    put @0/stock read(@0/stock) - 2
    put @1/sold read(@1/sold) + 2
    let id = orElse(read(@0/last-order), 0) + 1
    put @0/last-order $id
    put @0/order:$id {count: min($id * 7, 20) % 4, label: toText(max($id, 9) / 2)}
    put @0/price choose($id == 1 and $id <= 1, round(divide($id, 3, 4), 2), 0.00)
      let name = string(read(@0/item).name)
      put @0/text substring($name + " größe", 1, length($name) + 4)
      put @0/found startsWith($name, "ket") and contains($name, "tl")
      put @0/item with(read(@0/item), "count", size(append(read(@0/item).tags, $id)))
    commit
    begin
    resolve read(@0/stock) + read(@1/sold)
    scan @0/ reverse limit 2
    abort
    get nothing
    scan
    """;

  @Test
  void eachShellPrintsTheReleasedJsonWithEachServer() {
    Set<String> outputs = new LinkedHashSet<>();
    List<Distribution> all = List.of(Distribution.OLDEST, Distribution.RELEASE, Distribution.TODAY);
    for (Distribution served : all) {
      try (RunningServer server = new RunningServer(served, "occ-lsd")) {
        for (Distribution client : all) {
          if (client == served || client == Distribution.TODAY || served == Distribution.TODAY) {
            outputs.add(client.run("shell --json " + server.connect(), SCRIPT));
          }
        }
      }
    }
    assertThat(outputs).singleElement().asString().contains("\"committed\"", "0.33");
  }

  /** The history has lazy and observed reads, scans, snapshots and commits across partitions. */
  @ParameterizedTest(name = "client of {0}, server of {1} on {2}")
  @CsvSource({
    "OLDEST, TODAY, occ-lsd",
    "OLDEST, TODAY, 2pl-lsd",
    "OLDEST, TODAY, occ",
    "OLDEST, TODAY, 2pl",
    "TODAY, OLDEST, occ-lsd",
    "TODAY, OLDEST, 2pl-lsd",
    "RELEASE, TODAY, occ-lsd",
    "RELEASE, TODAY, 2pl-lsd",
    "RELEASE, TODAY, occ",
    "RELEASE, TODAY, 2pl",
    "TODAY, RELEASE, occ-lsd",
    "TODAY, RELEASE, 2pl-lsd"
  })
  void clientAndServerOfDifferentVersionsAreStrictlySerializable(
      Distribution client, Distribution served, String engine) {
    try (RunningServer server = new RunningServer(served, engine)) {
      String verdict = client.run("verify --clients=4 --seconds=1 --seed=1 " + server.connect());
      assertThat(verdict).containsPattern("no violation in [1-9].* 0 failed and 0 unknown");
    }
  }

  /** Clients in other languages are generated from it, and may use what ours does not. */
  @Test
  void idlKeepsEveryReleasedDeclarationAndRequiresNoNewField() throws IOException {
    Set<String> released = declarations(Distribution.RELEASE);
    Set<String> today = declarations(Distribution.TODAY);
    assertThat(released).contains("TWrite 1: Key key", "typedef binary Key");
    assertThat(released)
        .filteredOn(line -> !today.contains(line))
        .as("declarations that are gone")
        .isEmpty();
    assertThat(today)
        .filteredOn(line -> !released.contains(line))
        .noneMatch(line -> line.contains(" required "));
  }

  /** Each typedef, field, constant of an enum and argument of a call, after its owner's name. */
  private static Set<String> declarations(Distribution distribution) throws IOException {
    String idl =
        COMMENT
            .matcher(Files.readString(distribution.tree().resolve("share/thrift/lsd.thrift")))
            .replaceAll("");
    Set<String> found = new TreeSet<>();
    idl.lines()
        .filter(line -> line.matches("(typedef|namespace|const i32 PROTOCOL_VERSION) .*"))
        .forEach(found::add);
    for (MatchResult block : BLOCK.matcher(idl).results().toList()) {
      for (String member : block.group(2).split("\n(?!\\s*(throws|\\)))(?![^(]*\\))")) {
        String[] parts = member.strip().replaceAll("\\s+", " ").split(" ?[(),] ?(?![^<]*>)");
        Stream.of(parts)
            .forEach(
                part ->
                    found.add(
                        block.group(1)
                            + " "
                            + parts[0]
                            + (part.equals(parts[0]) ? "" : " " + part)));
      }
    }
    return found;
  }
}
