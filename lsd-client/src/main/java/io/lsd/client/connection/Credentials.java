package io.lsd.client.connection;

import io.lsd.client.ClientOptions;
import io.lsd.client.pem.PemFile;
import io.lsd.client.pem.Reloading;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** What a client shows servers, and what it demands of them. */
public final class Credentials {
  private final @Nullable String token;
  private final @Nullable SuppliedToken supplied;
  private final @Nullable Reloading<SSLSocketFactory> tls;

  public Credentials(ClientOptions options) {
    token = options.token().orElse(null);
    supplied = options.tokenSupplier().map(SuppliedToken::new).orElse(null);
    Path file = options.trustedCertificates().orElse(null);
    tls = file == null ? null : new Reloading<>(List.of(file), () -> trusting(file));
  }

  private static SSLSocketFactory trusting(Path file) {
    try {
      KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
      trusted.load(null, null);
      for (X509Certificate certificate : new PemFile(file).certificates()) {
        trusted.setCertificateEntry("trusted-" + trusted.size(), certificate);
      }
      TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
      trust.init(trusted);
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(null, trust.getTrustManagers(), null);
      return context.getSocketFactory();
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException("cannot trust " + file + ": " + e.getMessage(), e);
    }
  }

  /** The token for a new connection. It may take a second. */
  public @Nullable String token() throws IOException {
    return supplied == null ? token : supplied.get();
  }

  /** A server has refused this token. Returns whether the next may be another. */
  boolean mayRecoverFrom(String refused) {
    return supplied != null && supplied.refused(refused);
  }

  /** The socket to talk through: the same one, or TLS over it once the server is verified. */
  public Socket secure(Socket socket, String host, int port) throws IOException {
    if (tls == null) {
      return socket;
    }
    SSLSocket secured = (SSLSocket) tls.get().createSocket(socket, host, port, true);
    SSLParameters parameters = secured.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    secured.setSSLParameters(parameters);
    try {
      secured.startHandshake();
    } catch (SSLException e) {
      throw explain(e);
    }
    return secured;
  }

  /** A handshake also fails when the server just stops, which is no mismatch. */
  private static IOException explain(SSLException error) {
    Throwable root = error;
    boolean certificate = false;
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      certificate |= cause instanceof CertificateException;
      root = cause;
    }
    if (root instanceof CertificateExpiredException) {
      return new MismatchException(
          "the server's certificate has expired (" + root.getMessage() + "); renew it there");
    }
    if (certificate) {
      return new MismatchException(
          "the server's certificate is not trusted for this host ("
              + root.getMessage()
              + "); connect to a name that it lists, and trust its issuer with --tls-ca or ClientOptions.withTls");
    }
    // The JDK has no type for this.
    if (String.valueOf(error.getMessage()).toLowerCase(Locale.ROOT).contains("unrecognized")) {
      return new MismatchException(
          "the server does not use TLS: connect without --tls-ca or ClientOptions.withTls");
    }
    return error;
  }
}
