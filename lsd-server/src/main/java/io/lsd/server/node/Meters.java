package io.lsd.server.node;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;

/** The partitions' figures and the JVM's, in Prometheus's text format. */
final class Meters implements AutoCloseable {
  private static final String COUNTER_SUFFIX = "_total";

  private record Series(int partition, String figure) {}

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final JvmGcMetrics garbageCollection = new JvmGcMetrics();
  private final Map<Series, AtomicLong> values = new HashMap<>();

  Meters() {
    garbageCollection.bindTo(registry);
    new JvmMemoryMetrics().bindTo(registry);
    new JvmThreadMetrics().bindTo(registry);
    new ProcessorMetrics().bindTo(registry);
    new FileDescriptorMetrics().bindTo(registry);
  }

  /** A partition with no figures is down, and keeps its last ones. */
  synchronized String scrape(Map<Integer, Map<String, Long>> figuresByPartition) {
    figuresByPartition.forEach(
        (partition, figures) -> {
          set(new Series(partition, "up"), figures.isEmpty() ? 0 : 1);
          figures.forEach((figure, value) -> set(new Series(partition, figure), value));
        });
    return registry.scrape();
  }

  private void set(Series series, long value) {
    values.computeIfAbsent(series, this::register).set(value);
  }

  private AtomicLong register(Series series) {
    AtomicLong value = new AtomicLong();
    String name = "lsd_" + series.figure;
    Tags tags = Tags.of("partition", Integer.toString(series.partition));
    if (name.endsWith(COUNTER_SUFFIX)) {
      FunctionCounter.builder(name, value, AtomicLong::get).tags(tags).register(registry);
    } else {
      Gauge.builder(name, value, AtomicLong::get).tags(tags).register(registry);
    }
    return value;
  }

  @Override
  public void close() {
    garbageCollection.close();
    registry.close();
  }
}
