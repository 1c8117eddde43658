package io.lsd.bench;

/**
 * What was measured in the window. Latencies are those of its commits, retries included.
 *
 * @param aborts attempts that ended in a conflict
 * @param commitsInRun commits from the warm-up to the last: what the stored data must agree with
 * @param gaveUp transactions that starved or passed their deadline, at any time in the run
 */
public record Figures(
    double seconds,
    long commits,
    long aborts,
    long rollbacks,
    long commitsInRun,
    long gaveUp,
    double meanMillis,
    double p50Millis,
    double p99Millis) {

  public double commitsPerSecond() {
    return commits == 0 ? 0 : commits / seconds;
  }

  /** The share of all attempts that ended in a conflict. */
  public double abortPercent() {
    return aborts == 0 ? 0 : 100.0 * aborts / (commits + rollbacks + aborts);
  }
}
