package io.lsd.bench;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Who leads the partitions of a replicated cluster, as {@code lsd status} sees it.
 *
 * @param healthy whether every partition has a leader, and all its replicas are up and caught up
 * @param leaders for each partition the number of the server that leads it, or {@link #NOBODY}
 * @param terms for each partition; an election raises it
 */
public record PartitionLeaders(boolean healthy, List<Integer> leaders, List<Long> terms) {
  public static final int NOBODY = -1;

  /** Reads the output of {@code lsd status --json}, which has no object if no server answered. */
  static PartitionLeaders parse(String output, List<String> addresses, int partitions) {
    JsonNode status = object(output);
    List<Integer> leaders = new ArrayList<>();
    List<Long> terms = new ArrayList<>();
    for (int number = 0; number < partitions; number++) {
      JsonNode partition = status.path("partitions").path(number);
      leaders.add(addresses.indexOf(partition.path("leader").asText()));
      terms.add(partition.path("term").asLong());
    }
    return new PartitionLeaders(status.path("healthy").asBoolean(), leaders, terms);
  }

  private static JsonNode object(String output) {
    Matcher start = Pattern.compile("^\\{", Pattern.MULTILINE).matcher(output);
    try {
      return new ObjectMapper().readTree(start.find() ? output.substring(start.start()) : "{}");
    } catch (JsonProcessingException failure) {
      throw new IllegalStateException("lsd status printed no JSON: " + output.strip(), failure);
    }
  }
}
