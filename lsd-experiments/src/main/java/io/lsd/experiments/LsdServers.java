package io.lsd.experiments;

import io.lsd.api.Database;
import io.lsd.bench.ServerProcesses;
import io.lsd.bench.ServerSpec;
import io.lsd.client.Lsd;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Temporary servers with their clients, which close together. For one thread. */
public final class LsdServers implements AutoCloseable {
  private static final Duration LONGEST_RECOVERY = Duration.ofMinutes(1);

  private final ServerProcesses servers;
  private final long firstTerms;
  private final List<Database> databases = new ArrayList<>();

  public LsdServers(ServerSpec spec) {
    servers = ServerProcesses.start(spec);
    firstTerms = terms();
  }

  /** A warning if there has been an election, which a long pause or a busy machine may cause. */
  public Optional<String> elections() {
    long elections = terms() - firstTerms;
    return elections <= 0
        ? Optional.empty()
        : Optional.of(
            "warning: %s elections in %s may have lowered its figures"
                .formatted(elections, describe()));
  }

  private long terms() {
    return servers.spec().isReplicated()
        ? servers.awaitHealthy(LONGEST_RECOVERY).terms().stream().mapToLong(Long::longValue).sum()
        : 0;
  }

  public Database database() {
    return databases(1).get(0);
  }

  /** That many clients, of which earlier calls have had the first. */
  public List<Database> databases(int count) {
    while (databases.size() < count) {
      databases.add(Lsd.connect(servers.addresses()));
    }
    return List.copyOf(databases.subList(0, count));
  }

  public ServerProcesses servers() {
    return servers;
  }

  public List<ProcessHandle> processes() {
    return servers.processes();
  }

  public String describe() {
    ServerSpec spec = servers.spec();
    String members = spec.isReplicated() ? ", " + spec.replicas() + " members" : "";
    return "LSD (" + spec.engine() + members + ") on Java " + Runtime.version().feature();
  }

  @Override
  public void close() {
    try (servers) {
      databases.forEach(Database::close);
    }
  }
}
