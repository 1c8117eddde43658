package io.lsd.server.socket;

import static java.util.Objects.requireNonNull;

import io.lsd.client.ClientOptions;
import java.net.SocketAddress;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Who may call a server, and how. */
public final class Access {
  /** No token and no TLS. */
  public static final Access OPEN = new Access((String) null, null, null);

  private final BoundedLog refusals = new BoundedLog(LoggerFactory.getLogger(Access.class));
  private final @Nullable ClusterTokens tokens;
  private final @Nullable Path certificatePem;
  private final @Nullable ServerCertificate certificate;

  /**
   * Reads the files, and throws {@link IllegalArgumentException} if they are unusable.
   *
   * @param token what every call must carry, if anything
   * @param certificatePem the server's certificate and then its chain, to serve TLS
   * @param keyPem the certificate's private key, unencrypted
   */
  public Access(@Nullable String token, @Nullable Path certificatePem, @Nullable Path keyPem) {
    this(certificatePem, keyPem, token == null ? null : new ClusterTokens(token));
  }

  /** The same with tokens that may change while it serves. */
  public static Access rotating(
      ClusterTokens tokens, @Nullable Path certificatePem, @Nullable Path keyPem) {
    return new Access(certificatePem, keyPem, tokens);
  }

  private Access(
      @Nullable Path certificatePem, @Nullable Path keyPem, @Nullable ClusterTokens tokens) {
    if ((certificatePem == null) != (keyPem == null)) {
      throw new IllegalArgumentException("TLS needs both a certificate and its private key");
    }
    this.tokens = tokens;
    this.certificatePem = certificatePem;
    certificate =
        certificatePem == null
            ? null
            : new ServerCertificate(certificatePem, requireNonNull(keyPem));
  }

  /** The one that this server sends now. */
  public @Nullable String token() {
    return tokens == null ? null : tokens.current();
  }

  public @Nullable Path certificatePem() {
    return certificatePem;
  }

  /** How a server with this access calls its peers. By default it trusts its own certificate. */
  public ClientOptions peerOptions(@Nullable Path trustedCertificates) {
    ClientOptions options = ClientOptions.defaults();
    Path trusted = trustedCertificates != null ? trustedCertificates : certificatePem;
    if (tokens != null) {
      options =
          tokens.rotates()
              ? options.withTokenSupplier(tokens::current)
              : options.withToken(tokens.current());
    }
    return trusted == null ? options : options.withTls(trusted);
  }

  /** What serves TLS, if anything. */
  public @Nullable ServerCertificate certificate() {
    return certificate;
  }

  /** Whether the caller may call. A refusal is logged, at a bounded rate. */
  public boolean admits(@Nullable String given) {
    return admits(given, () -> null);
  }

  /** The same, with the caller's address for the log. */
  public boolean admits(@Nullable String given, Supplier<@Nullable SocketAddress> caller) {
    if (tokens == null || (given != null && tokens.admit(given))) {
      return true;
    }
    SocketAddress address = caller.get();
    refusals.warn(
        "A caller%s was refused: it has %s token"
            .formatted(
                address == null ? "" : " at " + address,
                given == null || given.isEmpty() ? "no" : "a wrong"));
    return false;
  }

  /** Keeps the token out of logs. */
  @Override
  public String toString() {
    return (tokens == null ? "no token" : "a token") + (certificate == null ? ", no TLS" : ", TLS");
  }
}
