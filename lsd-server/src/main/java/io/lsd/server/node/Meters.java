package io.lsd.server.node;

import static java.util.Objects.requireNonNull;

import io.lsd.client.net.Certificates;
import io.lsd.server.socket.Access;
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
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The partitions' figures and the JVM's, in Prometheus's text format. */
final class Meters implements AutoCloseable {
  private static final String COUNTER_SUFFIX = "_total";

  /** In place of a partition, for a figure of the whole process. */
  private static final int PROCESS = -1;

  private record Series(int partition, String figure) {}

  private record Reading(AtomicLong value, Meter meter) {}

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
  private final Map<Series, Reading> readings = new HashMap<>();

  private final boolean namesKeys;

  Meters(Access access, boolean namesKeys) {
    this.namesKeys = namesKeys;
    Path certificate = access.certificatePem();
    if (certificate != null) {
      long end = Certificates.read(certificate).get(0).getNotAfter().toInstant().getEpochSecond();
      Gauge.builder("lsd_certificate_expiry_timestamp_seconds", () -> end).register(registry);
    }
    garbageCollection.bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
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
        registry.remove(requireNonNull(readings.remove(series)).meter);
      }
    }
    now.forEach(
        (series, value) -> readings.computeIfAbsent(series, this::register).value.set(value));
    return registry.scrape();
  }

  private Reading register(Series series) {
    AtomicLong value = new AtomicLong();
    int keyAt = series.figure.indexOf(Sample.BEFORE_KEY);
    String name = "lsd_" + (keyAt < 0 ? series.figure : series.figure.substring(0, keyAt));
    Tags tags =
        series.partition == PROCESS
            ? Tags.empty()
            : Tags.of("partition", Integer.toString(series.partition));
    tags = keyAt < 0 ? tags : tags.and("key", series.figure.substring(keyAt + 1));
    return new Reading(
        value,
        name.endsWith(COUNTER_SUFFIX)
            ? FunctionCounter.builder(name, value, AtomicLong::get).tags(tags).register(registry)
            : Gauge.builder(name, value, AtomicLong::get).tags(tags).register(registry));
  }

  @Override
  public void close() {
    garbageCollection.close();
    registry.close();
  }
}
