package io.lsd.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * What scripts rely on in one distribution, found by running it.
 *
 * @param options each command with each of its options
 * @param fields each field of each {@code --json} output, with its type
 * @param metrics each of our series, with its type and with each label
 */
record Surface(Set<String> options, Set<String> fields, Set<String> metrics) {
  private static final String BRIEFLY = " --json --clients=4 --warmup=0 --seconds=0.2 ";

  static Surface of(Distribution lsd) {
    try (RunningServer server = new RunningServer(lsd, "occ");
        RunningServer member = RunningServer.onlyMember(lsd)) {
      Set<String> fields = new TreeSet<>();
      lsd.run("tpcc load --scale=1 " + server.connect());
      for (String command : List.of("tpcc run", "micro checkout", "micro hotkey")) {
        addFields(command + " ", parse(lsd.run(command + BRIEFLY + server.connect())), fields);
      }
      addFields(
          "status ", parse(lsd.run("status --json --deadline=30 " + server.connect())), fields);
      lsd.run("shell " + member.connect(), "put led true\n");
      addFields(
          "status of members ",
          parse(lsd.run("status --json --deadline=30 " + member.connect())),
          fields);
      Set<String> metrics = metrics(server.metrics());
      metrics(member.metrics()).forEach(series -> metrics.add("of a member: " + series));
      return new Surface(options(lsd.run("completion")), fields, metrics);
    }
  }

  /** The completion script has a function for each command, which lists its options. */
  private static Set<String> options(String completion) {
    Set<String> options = new TreeSet<>();
    String command = "";
    for (String line : completion.lines().map(String::strip).toList()) {
      if (line.startsWith("function _picocli_")) {
        command = line.replaceFirst("function _picocli_(\\w+).*", "$1").replace('_', ' ');
      } else if (line.matches("local (flag|arg)_opts=.*")) {
        for (MatchResult option : Pattern.compile("-[-\\w]+").matcher(line).results().toList()) {
          options.add(
              command + " " + option.group() + (line.startsWith("local arg") ? " VALUE" : ""));
        }
      }
    }
    return options;
  }

  private static void addFields(String path, JsonNode node, Set<String> fields) {
    fields.add(path + " " + node.getNodeType());
    if (node.isArray()) {
      node.forEach(element -> addFields(path + "[]", element, fields));
    }
    node.properties()
        .forEach(field -> addFields(path + "." + field.getKey(), field.getValue(), fields));
  }

  private static Set<String> metrics(String page) {
    Set<String> metrics = new TreeSet<>();
    for (String line : page.lines().toList()) {
      if (line.startsWith("# TYPE lsd_")) {
        metrics.add(line.substring("# TYPE ".length()));
      } else if (line.startsWith("lsd_")) {
        String name = line.split("[{ ]", 2)[0];
        metrics.add(name);
        Pattern.compile("(\\w+)=\"")
            .matcher(line)
            .results()
            .forEach(label -> metrics.add(name + "{" + label.group(1) + "}"));
      }
    }
    return metrics;
  }

  private static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException failure) {
      throw new AssertionError("no JSON: " + json, failure);
    }
  }
}
