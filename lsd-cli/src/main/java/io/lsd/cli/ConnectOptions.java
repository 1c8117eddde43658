package io.lsd.cli;

import io.lsd.api.Database;
import io.lsd.client.ClientOptions;
import io.lsd.client.Lsd;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** The options of every command that talks to a cluster. */
final class ConnectOptions {
  private static final String DEFAULT_ADDRESS = "127.0.0.1:7400";

  @Spec(Spec.Target.MIXEE)
  CommandSpec command;

  @Option(
      names = "--connect",
      paramLabel = "ADDRESSES",
      description = "HOST:PORT of any server of the cluster, or several with commas between.")
  @Nullable String addresses;

  @Option(
      names = "--deadline",
      paramLabel = "SECONDS",
      converter = Deadline.class,
      description = "How long a transaction may take, retries included. Default: 30.")
  @Nullable Duration deadline;

  @Mixin TokenOption token;

  @Option(
      names = "--tls-ca",
      paramLabel = "PEM",
      description = "Use TLS, and trust the certificates in this file.")
  @Nullable Path certificates;

  /** Whether the user named a cluster. Some commands start their own otherwise. */
  boolean isGiven() {
    return addresses != null;
  }

  String addresses() {
    return Objects.requireNonNullElse(addresses, DEFAULT_ADDRESS);
  }

  ClientOptions clientOptions() {
    ClientOptions defaults = ClientOptions.defaults();
    ClientOptions options = token.token().map(defaults::withToken).orElse(defaults);
    if (deadline != null) {
      options = options.withDeadline(deadline);
    }
    return certificates == null ? options : options.withTls(certificates);
  }

  Database connect() {
    try {
      return Lsd.connect(addresses(), clientOptions());
    } catch (IllegalArgumentException mistake) {
      throw new ParameterException(command.commandLine(), ErrorReport.describe(mistake), mistake);
    }
  }

  static final class Deadline implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      Duration deadline = new Ranges.Seconds().convert(text);
      try {
        return ClientOptions.defaults().withDeadline(deadline).deadline();
      } catch (IllegalArgumentException mistake) {
        throw new TypeConversionException(ErrorReport.describe(mistake));
      }
    }
  }
}
