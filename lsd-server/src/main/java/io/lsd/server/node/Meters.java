package io.lsd.server.node;

import static java.util.Objects.requireNonNull;

import io.lsd.server.socket.Access;
import io.lsd.server.socket.ServerCertificate;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToDoubleFunction;

/** The partitions' figures and the JVM's, in Prometheus's text format. */
final class Meters implements AutoCloseable {
  /** In place of a partition, for a figure of the whole process. */
  private static final int PROCESS = -1;

  private record Series(int partition, String figure) {}

  private record Reading(AtomicLong value, List<Meter> meters) {}

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
  private final Map<Series, Reading> readings = new HashMap<>();

  private final boolean namesKeys;

  Meters(Access access, boolean namesKeys) {
    this.namesKeys = namesKeys;
    ServerCertificate certificate = access.certificate();
    if (certificate != null) {
      Gauge.builder(
              "lsd_certificate_expiry_timestamp_seconds", () -> certificate.end().getEpochSecond())
          .description("When the certificate that is being served expires, since 1970.")
          .register(registry);
    }
    garbageCollection.bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    // ProcessorMetrics has it only in nanoseconds.
    FunctionCounter.builder(
            "process_cpu_seconds_total",
            ProcessHandle.current(),
            process -> process.info().totalCpuDuration().orElse(Duration.ZERO).toMillis() / 1e3)
        .description("Processor time that the process has used.")
        .register(registry);
    new FileDescriptorMetrics().bindTo(registry);
  }

  /**
   * A partition with no figures is down, and keeps its last ones. Any other figure that is not in
   * the sample goes, such as those of a partition that another member leads now.
   */
  synchronized String scrape(Sample sample) {
    Map<Series, Long> now = new HashMap<>();
    sample.figures().forEach((figure, value) -> now.put(new Series(PROCESS, figure), value));
    sample
        .partitions()
        .forEach(
            (partition, figures) -> {
              now.put(new Series(partition, "up"), figures.isEmpty() ? 0L : 1L);
              figures.forEach((figure, value) -> now.put(new Series(partition, figure), value));
            });
    now.keySet().removeIf(series -> !namesKeys && series.figure.indexOf(Sample.BEFORE_KEY) >= 0);
    for (Series series : List.copyOf(readings.keySet())) {
      if (!now.containsKey(series) && !Map.of().equals(sample.partitions().get(series.partition))) {
        requireNonNull(readings.remove(series)).meters.forEach(registry::remove);
      }
    }
    now.forEach(
        (series, value) -> readings.computeIfAbsent(series, this::register).value.set(value));
    return registry.scrape();
  }

  private Reading register(Series series) {
    AtomicLong value = new AtomicLong();
    int keyAt = series.figure.indexOf(Sample.BEFORE_KEY);
    String figure = keyAt < 0 ? series.figure : series.figure.substring(0, keyAt);
    Tags tags =
        series.partition == PROCESS
            ? Tags.empty()
            : Tags.of("partition", Integer.toString(series.partition));
    tags = keyAt < 0 ? tags : tags.and("key", series.figure.substring(keyAt + 1));
    List<Meter> meters = new ArrayList<>();
    for (Metric metric : Metric.of(figure)) {
      meters.add(register(metric, tags, value));
    }
    return new Reading(value, meters);
  }

  private Meter register(Metric metric, Tags tags, AtomicLong value) {
    ToDoubleFunction<AtomicLong> read = figure -> figure.get() / metric.divisor();
    return metric.isCounter()
        ? FunctionCounter.builder(metric.name(), value, read)
            .description(metric.help())
            .tags(tags)
            .register(registry)
        : Gauge.builder(metric.name(), value, read)
            .description(metric.help())
            .tags(tags)
            .register(registry);
  }

  @Override
  public void close() {
    garbageCollection.close();
    registry.close();
  }
}
