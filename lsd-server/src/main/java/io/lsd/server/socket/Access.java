package io.lsd.server.socket;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.lsd.client.ClientOptions;
import io.lsd.thrift.generated.lsdConstants;
import java.nio.file.Path;
import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** Who may call a server, and how. */
public final class Access {
  /** No token and no TLS. */
  public static final Access OPEN = new Access(null, null, null);

  /** It must fit in the first frame of a connection. */
  private static final int TOKEN_BYTES = lsdConstants.FIRST_FRAME_BYTES / 2;

  private final @Nullable String token;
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
    if ((certificatePem == null) != (keyPem == null)) {
      throw new IllegalArgumentException("TLS needs both a certificate and its private key");
    }
    if (token != null && (token.isEmpty() || token.getBytes(UTF_8).length > TOKEN_BYTES)) {
      throw new IllegalArgumentException("a token is from 1 to " + TOKEN_BYTES + " bytes long");
    }
    this.token = token;
    this.certificatePem = certificatePem;
    certificate =
        certificatePem == null
            ? null
            : new ServerCertificate(certificatePem, requireNonNull(keyPem));
  }

  public @Nullable String token() {
    return token;
  }

  public @Nullable Path certificatePem() {
    return certificatePem;
  }

  /** How a server with this access calls its peers. By default it trusts its own certificate. */
  public ClientOptions peerOptions(@Nullable Path trustedCertificates) {
    ClientOptions options = ClientOptions.defaults();
    Path trusted = trustedCertificates != null ? trustedCertificates : certificatePem;
    if (token != null) {
      options = options.withToken(token);
    }
    return trusted == null ? options : options.withTls(trusted);
  }

  /** What serves TLS, if anything. */
  public @Nullable ServerCertificate certificate() {
    return certificate;
  }

  /** Takes a time that depends only on the length of what was given. */
  public boolean admits(@Nullable String given) {
    return token == null
        || (given != null && MessageDigest.isEqual(given.getBytes(UTF_8), token.getBytes(UTF_8)));
  }

  /** Keeps the token out of logs. */
  @Override
  public String toString() {
    return (token == null ? "no token" : "a token") + (certificate == null ? ", no TLS" : ", TLS");
  }
}
