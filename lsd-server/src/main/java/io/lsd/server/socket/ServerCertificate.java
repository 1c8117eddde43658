package io.lsd.server.socket;

import io.lsd.client.pem.PemFile;
import io.lsd.client.pem.Reloading;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The certificate and key that all ports of a server show. Each use follows the files, and logs a
 * renewal or a near end. Thread-safe.
 */
public final class ServerCertificate {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCertificate.class);
  private static final Duration NOTICE = Duration.ofDays(14);
  private static final Duration BETWEEN_WARNINGS = Duration.ofDays(1);

  private record Loaded(SSLContext context, X509Certificate certificate) {
    Instant end() {
      return certificate.getNotAfter().toInstant();
    }
  }

  private final Path file;
  private final Reloading<Loaded> loaded;
  private X509Certificate served;
  private Instant nextWarning = Instant.MIN;

  /** Says what is wrong with the files before a client does. */
  ServerCertificate(Path certificatePem, Path keyPem) {
    file = certificatePem;
    loaded = new Reloading<>(List.of(certificatePem, keyPem), () -> load(certificatePem, keyPem));
    served = loaded.get().certificate();
  }

  /** For a new connection. */
  public SSLContext context() {
    return current().context();
  }

  /** When the certificate that is being served expires. */
  public Instant end() {
    return current().end();
  }

  /** Why clients will refuse the certificate, if it has expired. */
  public Optional<String> trouble() {
    Instant end = end();
    return Instant.now().isAfter(end)
        ? Optional.of("the certificate expired at " + end + "; renew it")
        : Optional.empty();
  }

  /** Has the log told of a renewal or a near end, even if nobody connects. */
  public void check() {
    current();
  }

  private synchronized Loaded current() {
    Loaded current = loaded.get();
    Instant end = current.end();
    if (!current.certificate().equals(served)) {
      served = current.certificate();
      nextWarning = Instant.MIN;
      LOG.info("New connections get the certificate now in {}, which expires at {}", file, end);
    }
    Instant now = Instant.now();
    if (now.isAfter(nextWarning) && now.plus(NOTICE).isAfter(end)) {
      boolean expired = now.isAfter(end);
      Instant tomorrow = now.plus(BETWEEN_WARNINGS);
      nextWarning = expired || tomorrow.isBefore(end) ? tomorrow : end;
      LOG.warn(
          "The certificate in {} {} at {}; replace the file, which needs no restart",
          file,
          expired ? "expired" : "expires",
          end);
    }
    return current;
  }

  private static Loaded load(Path certificatePem, Path keyPem) {
    List<X509Certificate> chain = new PemFile(certificatePem).certificates();
    PrivateKey key = PrivateKeys.read(keyPem, chain.get(0).getPublicKey(), certificatePem);
    try {
      return new Loaded(contextFor(key, chain), chain.get(0));
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException(
          "cannot serve TLS with %s (%s): each certificate in it must be followed by its issuer's"
              .formatted(certificatePem, e.getMessage()),
          e);
    }
  }

  private static SSLContext contextFor(PrivateKey key, List<X509Certificate> chain)
      throws GeneralSecurityException, IOException {
    // The store never leaves memory, but must have a password.
    char[] password = "lsd".toCharArray();
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    store.setKeyEntry("server", key, password, chain.toArray(X509Certificate[]::new));
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, password);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
