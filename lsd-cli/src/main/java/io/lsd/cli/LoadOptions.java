package io.lsd.cli;

import java.time.Duration;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;

/** The clients of every command that runs one load, and their warm-up. */
final class LoadOptions {
  @Option(
      names = "--clients",
      paramLabel = "N",
      converter = Ranges.Clients.class,
      description = "Threads, each with one transaction at a time. Default: ${DEFAULT-VALUE}.")
  int clients;

  @Option(
      names = "--warmup",
      paramLabel = "SECONDS",
      converter = WarmupSeconds.class,
      description = "How long the load runs before it is measured. Default: ${DEFAULT-VALUE}.")
  private Warmup warmup;

  LoadOptions(int warmupSeconds) {
    this(warmupSeconds, 64);
  }

  LoadOptions(int warmupSeconds, int clients) {
    this.clients = clients;
    warmup = new Warmup(Duration.ofSeconds(warmupSeconds));
  }

  Duration warmup() {
    return warmup.length();
  }

  /** A duration that the help prints as it is typed. */
  record Warmup(Duration length) {
    @Override
    public String toString() {
      return Long.toString(length.toSeconds());
    }
  }

  static final class WarmupSeconds implements ITypeConverter<Warmup> {
    @Override
    public Warmup convert(String text) {
      return new Warmup(new Ranges.SecondsOrZero().convert(text));
    }
  }
}
