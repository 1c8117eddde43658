package io.lsd.experiments.paper;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.bench.TextTable;
import io.lsd.tpcc.Dataset;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The report: one HTML file with the charts inside it.
 *
 * @param datasets a line about each data set
 */
record HtmlReport(
    EvaluationPlan plan, ResultsFile results, TurnsFile turns, List<String> datasets) {
  static final String FILE = "index.html";

  private static final List<String> DETAIL_HEADINGS =
      List.of(
          "Experiment",
          "Engine",
          "Slowest run",
          "Fastest run",
          "Aborts",
          "Mean ms",
          "p99 ms",
          "Gave up",
          "Committed mix (%)");

  /** Writes the page, and each chart beside it too. */
  Path write(Path folder) throws IOException {
    List<RatioRow> measured =
        RatioRow.ALL.stream()
            .filter(
                row -> !results.of(row.point()).isEmpty() && !results.of(row.baseline()).isEmpty())
            .toList();
    List<List<String>> details =
        measured.stream()
            .flatMap(row -> Stream.of(row.point(), row.baseline()))
            .distinct()
            .map(this::detail)
            .toList();
    String html =
        template()
            .replace("{caveats}", caveats(measured))
            .replace("{ratios}", table(Ratios.HEADINGS, new Ratios(turns).rows()))
            .replace("{peaks}", peaks())
            .replace("{details}", table(DETAIL_HEADINGS, details))
            .replace("{method}", elements("li", method()))
            .replace("{charts}", charts(folder));
    return Files.writeString(folder.resolve(FILE), html);
  }

  private String peaks() {
    List<List<String>> rows = new PeakRatios(results, turns).rows();
    return rows.isEmpty()
        ? "<p>TPC-C has not run at several client counts.</p>"
        : table(PeakRatios.HEADINGS, rows);
  }

  private String caveats(List<RatioRow> measured) {
    Set<String> caveats = new LinkedHashSet<>();
    if (plan.quick()) {
      caveats.add("This is the quick form: few points, short runs, and JVMs that are barely warm.");
    }
    for (RatioRow row : measured) {
      int scale = results.of(row.point()).get(0).scalePercent();
      if (scale != Dataset.FULL_SCALE) {
        caveats.add(
            row.point().experiment().title()
                + ": the tables have "
                + scale
                + "% of their full size.");
      }
    }
    return elements("p", List.copyOf(caveats));
  }

  private List<String> method() {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Clients and servers share one machine with %d cores (%s %s, Java %s), and talk over loopback."
            .formatted(
                Runtime.getRuntime().availableProcessors(),
                System.getProperty("os.name"),
                System.getProperty("os.arch"),
                System.getProperty("java.version")));
    lines.add(
        "A run measures %s s. The microbenchmarks have %d clients. Each server has a heap of %s."
            .formatted(
                TextTable.number(plan.window().toMillis() / 1000.0, 1),
                Point.MICRO_CLIENTS,
                EngineServers.HEAP));
    if (!plan.roundTrip().isZero()) {
      lines.add(
          "A relay adds "
              + TextTable.millis(plan.roundTrip())
              + " ms to each round trip between a client and a server.");
    }
    lines.addAll(datasets);
    return lines;
  }

  private List<String> detail(Point point) {
    List<RunResult> runs = results.of(point);
    return List.of(
        point.setting(),
        point.series().toString(),
        TextTable.number(runs.get(0).commitsPerSecond(), 0),
        TextTable.number(runs.get(runs.size() - 1).commitsPerSecond(), 0),
        TextTable.number(results.median(point, RunResult::abortPercent), 1) + "%",
        TextTable.number(results.median(point, RunResult::meanMillis), 1),
        TextTable.number(results.median(point, RunResult::p99Millis), 1),
        Long.toString(runs.stream().mapToLong(RunResult::gaveUp).sum()),
        runs.get(runs.size() / 2).mixPercent());
  }

  private String charts(Path folder) throws IOException {
    StringBuilder images = new StringBuilder();
    for (Plot plot : Plot.ALL) {
      Optional<Path> png = plot.draw(results, folder);
      if (png.isPresent()) {
        String bytes = Base64.getEncoder().encodeToString(Files.readAllBytes(png.get()));
        images.append(
            "<img alt=\"" + plot.title() + "\" src=\"data:image/png;base64," + bytes + "\">\n");
      }
    }
    return images.isEmpty() ? "<p>Only the table's points are measured.</p>" : images.toString();
  }

  private static String table(List<String> headings, List<List<String>> rows) {
    StringBuilder html = new StringBuilder("<table>\n<tr>" + elements("th", headings) + "</tr>\n");
    rows.forEach(cells -> html.append("<tr>" + elements("td", cells) + "</tr>\n"));
    return html.append("</table>").toString();
  }

  private static String elements(String tag, List<String> texts) {
    return texts.stream()
        .map(text -> text.replace("&", "&amp;").replace("<", "&lt;"))
        .map(text -> "<" + tag + ">" + text + "</" + tag + ">")
        .collect(Collectors.joining());
  }

  private static String template() throws IOException {
    try (InputStream in = requireNonNull(HtmlReport.class.getResourceAsStream("page.html"))) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
