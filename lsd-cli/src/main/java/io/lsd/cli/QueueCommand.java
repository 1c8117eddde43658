package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.experiments.queue.AgingQueue;
import java.io.PrintWriter;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "queue",
    description = "Time taking one job from a new queue, and again after many jobs have passed.",
    footer = {"", "Example:", "  lsd bench queue --jobs 100000"})
final class QueueCommand implements Runnable {
  private static final int WARM_UP_QUEUES = 2;

  @Spec CommandSpec spec;
  @Mixin TargetOptions target;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      converter = Jobs.class,
      description = "How many jobs pass. Default: 1000000.")
  int jobs = 1_000_000;

  @Option(names = "--backlog", description = "Add the jobs before taking any, not in turns.")
  boolean backlog;

  static final class Jobs extends Ranges.Whole {
    Jobs() {
      super(1, 1_000_000_000);
    }
  }

  @Override
  public void run() {
    target.withDatabase(this::measure);
  }

  private AgingQueue measure(Database db) {
    spec.commandLine().getErr().println("warming up on other queues");
    for (int i = 0; i < WARM_UP_QUEUES; i++) {
      AgingQueue other = new AgingQueue(db);
      other.measure();
      other.drop();
    }
    PrintWriter out = spec.commandLine().getOut();
    out.println("jobs passed   mean ms  median ms    p99 ms  mean / first");
    AgingQueue queue = new AgingQueue(db);
    AgingQueue.Speed first = queue.measure();
    print(0, first, first);
    for (long goal : List.of(jobs / 10, jobs)) {
      queue.pass(goal - queue.taken(), backlog);
      print(queue.taken(), queue.measure(), first);
    }
    queue.drop();
    return queue;
  }

  private void print(long passed, AgingQueue.Speed speed, AgingQueue.Speed first) {
    spec.commandLine()
        .getOut()
        .printf(
            Locale.ROOT,
            "%,11d %9.3f %10.3f %9.3f %13.2f%n",
            passed,
            speed.mean(),
            speed.median(),
            speed.p99(),
            speed.mean() / first.mean());
  }
}
