package io.lsd.client;

import static java.util.Objects.requireNonNull;

import io.lsd.api.Limits;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** How to connect. Immutable: each {@code with} method returns a changed copy. */
public final class ClientOptions {
  private static final Duration LONGEST_DEADLINE = Duration.ofDays(1);

  private final Duration deadline;
  private final @Nullable String token;
  private final @Nullable Supplier<String> tokenSupplier;
  private final @Nullable Path trustedCertificates;
  private final boolean lazyConnect;

  private ClientOptions(
      Duration deadline,
      @Nullable String token,
      @Nullable Supplier<String> tokenSupplier,
      @Nullable Path trustedCertificates,
      boolean lazyConnect) {
    this.deadline = deadline;
    this.token = token;
    this.tokenSupplier = tokenSupplier;
    this.trustedCertificates = trustedCertificates;
    this.lazyConnect = lazyConnect;
  }

  /** A deadline of {@link Limits#DEFAULT_DEADLINE}, no token, no TLS and no lazy connect. */
  public static ClientOptions defaults() {
    return new ClientOptions(Limits.DEFAULT_DEADLINE, null, null, null, false);
  }

  /** How long connecting and each transaction, retries included, may take: 1 ms to a day. */
  public ClientOptions withDeadline(Duration deadline) {
    if (deadline.compareTo(LONGEST_DEADLINE) > 0 || deadline.toMillis() < 1) {
      throw new IllegalArgumentException("a deadline is from 1 ms to a day, not " + deadline);
    }
    return new ClientOptions(deadline, token, tokenSupplier, trustedCertificates, lazyConnect);
  }

  /**
   * The cluster's shared token. Without TLS it crosses the network in the clear. White space around
   * it and a byte-order mark are dropped, so the text of a token file will do.
   */
  public ClientOptions withToken(String token) {
    String bare = requireNonNull(token, "the token is null").replaceFirst("^\\x{FEFF}", "").strip();
    if (bare.isEmpty()) {
      throw new IllegalArgumentException("the token is empty");
    }
    return new ClientOptions(deadline, bare, null, trustedCertificates, lazyConnect);
  }

  /**
   * In place of {@link #withToken}, a token that may change while the client runs. The supplier is
   * asked for each new connection, and again after a refusal; a call fails only if it then gives
   * the refused token once more.
   *
   * <p>It runs on a thread of the client, and is interrupted if it is still needed after 10
   * seconds. While it throws or is slow, its last token is used. With none to use, calls fail at
   * their deadline and say why.
   */
  public ClientOptions withTokenSupplier(Supplier<String> tokenSupplier) {
    requireNonNull(tokenSupplier, "the token supplier is null");
    return new ClientOptions(deadline, null, tokenSupplier, trustedCertificates, lazyConnect);
  }

  /**
   * Connects over TLS, trusting the certificates in this PEM file and verifying host names. If the
   * file changes, new connections trust what it has then.
   */
  public ClientOptions withTls(Path trustedCertificates) {
    return new ClientOptions(
        deadline, token, tokenSupplier, requireNonNull(trustedCertificates), lazyConnect);
  }

  /**
   * Has {@link Lsd#connect} return at once, even if every server is down. The first calls connect,
   * each within its own deadline, and it is they that fail on a wrong token or wrong TLS settings.
   * A later call tries again.
   *
   * <p>{@code runAsync} and {@code when} wait in their futures, and {@code statistics} needs no
   * server. {@code begin} returns once connected, and its transaction's deadline starts then.
   */
  public ClientOptions withLazyConnect(boolean lazyConnect) {
    return new ClientOptions(deadline, token, tokenSupplier, trustedCertificates, lazyConnect);
  }

  /** See {@link #withDeadline}. */
  public Duration deadline() {
    return deadline;
  }

  /** See {@link #withToken}. */
  public Optional<String> token() {
    return Optional.ofNullable(token);
  }

  /** See {@link #withTokenSupplier}. */
  public Optional<Supplier<String>> tokenSupplier() {
    return Optional.ofNullable(tokenSupplier);
  }

  /** See {@link #withTls}. */
  public Optional<Path> trustedCertificates() {
    return Optional.ofNullable(trustedCertificates);
  }

  /** See {@link #withLazyConnect}. */
  public boolean lazyConnect() {
    return lazyConnect;
  }
}
