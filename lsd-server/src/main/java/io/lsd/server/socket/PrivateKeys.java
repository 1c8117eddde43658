package io.lsd.server.socket;

import io.lsd.client.pem.PemFile;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Map;

/** Reads a certificate's private key in any of the PEM forms that OpenSSL writes. */
final class PrivateKeys {
  private static final String PKCS8 = "PRIVATE KEY";
  private static final String ENCRYPTED = "ENCRYPTED PRIVATE KEY";
  private static final Map<String, String> SIGNATURES =
      Map.of(
          "RSA", "SHA256withRSA",
          "EC", "SHA256withECDSA",
          "EdDSA", "EdDSA",
          "Ed25519", "Ed25519",
          "Ed448", "Ed448");

  private static final int SEQUENCE = 0x30;
  private static final int OCTET_STRING = 0x04;
  private static final byte[] VERSION_ZERO = {2, 1, 0};

  /** In the first byte of a DER length: the other bits count the bytes that follow. */
  private static final int LONG_LENGTH = 0x80;

  private PrivateKeys() {}

  /** Throws {@link IllegalArgumentException} unless the file has the other half of this key. */
  static PrivateKey read(Path keyPem, PublicKey certified, Path certificatePem) {
    String unsupported =
        certificatePem
            + " is for a key that cannot be used (%s): get one for RSA, Ed25519, or EC on P-256,"
            + " P-384 or P-521";
    String algorithm = SIGNATURES.get(certified.getAlgorithm());
    if (algorithm == null) {
      throw new IllegalArgumentException(unsupported.replace("%s", certified.getAlgorithm()));
    }
    PKCS8EncodedKeySpec encoded = new PKCS8EncodedKeySpec(pkcs8(keyPem, certified));
    try {
      PrivateKey key = KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(encoded);
      Signature signature = Signature.getInstance(algorithm);
      // Ed25519 of the JDK verifies no empty message.
      byte[] message = {1};
      signature.initSign(key);
      signature.update(message);
      byte[] signed = signature.sign();
      signature.initVerify(certified);
      signature.update(message);
      if (!signature.verify(signed)) {
        throw new SignatureException("the signature does not verify");
      }
      return key;
    } catch (GeneralSecurityException e) {
      // The JDK has no type for this.
      if (String.valueOf(e.getMessage()).contains("Curve not supported")) {
        throw new IllegalArgumentException(unsupported.replace("%s", e.getMessage()), e);
      }
      throw new IllegalArgumentException(
          ("%s is not the private key of the first certificate in %s: name the matching key, and"
                  + " put the server's certificate before its chain")
              .formatted(keyPem, certificatePem),
          e);
    }
  }

  private static byte[] pkcs8(Path file, PublicKey certified) {
    PemFile pem = new PemFile(file);
    PemFile.Block block =
        pem.blocks("private key", PKCS8, "RSA PRIVATE KEY", "EC PRIVATE KEY", ENCRYPTED).get(0);
    if (block.label().equals(ENCRYPTED) || block.body().contains("Proc-Type:")) {
      throw new IllegalArgumentException(
          "%1$s is encrypted: remove its passphrase with openssl pkey -in %1$s -out plain.key"
              .formatted(file));
    }
    byte[] key = pem.decode(block);
    // PKCS#8 is a PKCS#1 or SEC 1 key behind the name of its algorithm.
    return block.label().equals(PKCS8)
        ? key
        : element(SEQUENCE, VERSION_ZERO, algorithmOf(certified), element(OCTET_STRING, key));
  }

  /** The first element of the public key's encoding, which for EC also names the curve. */
  private static byte[] algorithmOf(PublicKey key) {
    byte[] der = key.getEncoded();
    int start = 2 + ((der[1] & LONG_LENGTH) == 0 ? 0 : der[1] & (LONG_LENGTH - 1));
    return Arrays.copyOfRange(der, start, start + 2 + Byte.toUnsignedInt(der[start + 1]));
  }

  private static byte[] element(int tag, byte[]... contents) {
    int length = Arrays.stream(contents).mapToInt(content -> content.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    int lengthBytes = Integer.BYTES - Integer.numberOfLeadingZeros(length | 1) / Byte.SIZE;
    if (length >= LONG_LENGTH) {
      out.write(LONG_LENGTH | lengthBytes);
    }
    for (int index = lengthBytes - 1; index >= 0; index--) {
      out.write(length >>> (index * Byte.SIZE));
    }
    Arrays.stream(contents).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
