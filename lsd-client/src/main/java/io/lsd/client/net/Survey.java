package io.lsd.client.net;

import static java.util.Objects.requireNonNull;

import io.lsd.cc.ClusterMap;
import io.lsd.client.ClientOptions;
import io.lsd.client.connection.Address;
import io.lsd.client.connection.Connection;
import io.lsd.client.connection.Credentials;
import io.lsd.client.thread.Threads;
import io.lsd.thrift.MemberReports;
import io.lsd.thrift.generated.TMember;
import io.lsd.twopc.message.MemberReport;
import java.io.IOException;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.thrift.TException;

/**
 * What the members of a replicated cluster say at one moment.
 *
 * @param members the addresses of all, by the latest list that any of them has
 * @param reports of those that answered, by address
 * @param errors of the others, by address
 */
public record Survey(
    List<String> members, Map<String, MemberReport> reports, Map<String, String> errors) {

  /** Asks all members at once, and gives each until the deadline of the options. */
  public static Survey take(ClusterMap cluster, ClientOptions options) {
    Credentials credentials = new Credentials(options);
    ClusterMap.Replication known = requireNonNull(cluster.replication());
    Map<String, MemberReport> reports = new LinkedHashMap<>();
    Map<String, String> errors = new LinkedHashMap<>();
    List<String> members = known.members();
    while (true) {
      Map<String, CompletableFuture<MemberReport>> asked = new LinkedHashMap<>();
      for (String member : members) {
        if (!reports.containsKey(member) && !errors.containsKey(member)) {
          asked.put(member, ask(member, known.id(), credentials, options.deadline()));
        }
      }
      if (asked.isEmpty()) {
        reports.keySet().retainAll(members);
        errors.keySet().retainAll(members);
        return new Survey(members, reports, errors);
      }
      asked.forEach(
          (member, answer) -> {
            try {
              reports.put(member, answer.join());
            } catch (CompletionException e) {
              Throwable cause = requireNonNull(e.getCause());
              errors.put(
                  member,
                  cause instanceof TimeoutException ? "no answer" : Connection.describe(cause));
            }
          });
      members =
          reports.values().stream()
              .max(Comparator.comparingLong(MemberReport::rosterVersion))
              .map(MemberReport::members)
              .orElse(members);
    }
  }

  private static CompletableFuture<MemberReport> ask(
      String member, String id, Credentials credentials, Duration deadline) {
    CompletableFuture<MemberReport> answer = new CompletableFuture<>();
    Threads.daemon(
            "lsd-survey-" + member,
            () -> {
              try (Connection connection = new Connection(credentials)) {
                TMember found =
                    connection.openMember(Address.parse(member), Connection.NO_PARTITION).member;
                if (found == null || !(id.isEmpty() || found.cluster.equals(id))) {
                  throw new IOException("the server there is no member of this cluster");
                }
                answer.complete(MemberReports.decode(found));
              } catch (IOException | TException | RuntimeException e) {
                answer.completeExceptionally(e);
              }
            })
        .start();
    return answer.orTimeout(deadline.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** The report of the member that leads the partition, if one does. */
  public Optional<MemberReport> leaderOf(int partition) {
    return reports.values().stream()
        .filter(report -> report.groups().get(partition).leads())
        .max(Comparator.comparingLong(report -> report.groups().get(partition).term()));
  }
}
