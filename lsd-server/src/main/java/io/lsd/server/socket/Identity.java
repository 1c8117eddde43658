package io.lsd.server.socket;

import io.lsd.client.net.Certificates;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** Loads a server's certificate and key, and says what is wrong with them before a client does. */
final class Identity {
  private static final Pattern KEY = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]*)-----END");
  private static final Map<String, String> SIGNATURES =
      Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA");

  private Identity() {}

  static SSLContext load(Path certificatePem, Path keyPem) {
    List<X509Certificate> chain = Certificates.read(certificatePem);
    String algorithm = chain.get(0).getPublicKey().getAlgorithm();
    String signature = SIGNATURES.get(algorithm);
    if (signature == null) {
      throw new IllegalArgumentException(
          certificatePem + " is for a key of type " + algorithm + ": use RSA or EC");
    }
    String encodedKey = encodedKey(keyPem);
    String mismatch =
        keyPem + " is not the private key of the first certificate in " + certificatePem;
    PrivateKey key;
    try {
      key =
          KeyFactory.getInstance(algorithm)
              .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(encodedKey)));
      if (!belongTogether(key, chain.get(0), Signature.getInstance(signature))) {
        throw new GeneralSecurityException("the signature does not verify");
      }
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new IllegalArgumentException(mismatch, e);
    }
    try {
      return context(key, chain);
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalArgumentException(
          "cannot serve TLS with " + certificatePem + ": " + e.getMessage(), e);
    }
  }

  private static String encodedKey(Path file) {
    Matcher block = KEY.matcher(Certificates.text(file));
    if (!block.find()) {
      throw new IllegalArgumentException(
          file
              + " has no unencrypted PKCS#8 key (BEGIN PRIVATE KEY): convert yours with"
              + " openssl pkcs8 -topk8 -nocrypt");
    }
    return block.group(1);
  }

  private static boolean belongTogether(
      PrivateKey key, X509Certificate certificate, Signature signature)
      throws GeneralSecurityException {
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    return signature.verify(signed);
  }

  private static SSLContext context(PrivateKey key, List<X509Certificate> chain)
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
