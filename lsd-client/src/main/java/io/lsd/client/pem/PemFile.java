package io.lsd.client.pem;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The blocks of a PEM file, whichever editor saved it. Text between them is ignored. Whatever is
 * wrong with the file is an {@link IllegalArgumentException}.
 */
public final class PemFile {
  private static final int MAX_BYTES = 16 << 20;
  private static final Pattern BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");

  /** White space, a no-break space, or a line break that is still escaped as in JSON. */
  private static final Pattern FILLER = Pattern.compile("\\s+|\\xc2?\\xa0|\\\\[rn]");

  /** How DER and PKCS#12 begin. */
  private static final Pattern BINARY = Pattern.compile("0[\\x80-\\x83]");

  /** What stands between a BEGIN line and its END line. */
  public record Block(String label, String body) {}

  private final Path file;
  private final List<Block> blocks = new ArrayList<>();

  public PemFile(Path file) {
    this.file = file;
    String text = text(file);
    for (Matcher begin = BEGIN.matcher(text); begin.find(); ) {
      String label = begin.group(1);
      int end = text.indexOf("-----", begin.end());
      if (!text.startsWith("-----END " + label + "-----", end)) {
        throw new IllegalArgumentException(
            "%s is cut short: a BEGIN %s line has no END line; copy it again"
                .formatted(file, label));
      }
      blocks.add(new Block(label, text.substring(begin.end(), end)));
    }
    if (blocks.isEmpty() && BINARY.matcher(text).lookingAt()) {
      throw new IllegalArgumentException(
          file
              + " is binary, not PEM: convert it with openssl x509 -inform der -in FILE for a"
              + " certificate, openssl pkey -inform der -in FILE for a key, or openssl pkcs12"
              + " -nodes -in FILE for a .p12 or .pfx");
    }
  }

  /** PEM is ASCII, which UTF-16 and UTF-32 only pad with zeros. */
  private static String text(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      String text = new String(in.readNBytes(MAX_BYTES), ISO_8859_1);
      if (in.read() >= 0) {
        throw new IllegalArgumentException(file + " is too large for PEM; is it the right file?");
      }
      return text.replace("\0", "");
    } catch (NoSuchFileException e) {
      throw new IllegalArgumentException("there is no file " + file, e);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot read " + file + ": it must be a file that this user may read", e);
    }
  }

  /** The blocks with one of these labels: at least one. The first label is the usual one. */
  public List<Block> blocks(String what, String... labels) {
    List<Block> found =
        blocks.stream().filter(block -> List.of(labels).contains(block.label())).toList();
    if (found.isEmpty()) {
      String others =
          blocks.stream().map(Block::label).distinct().collect(Collectors.joining(" and "));
      throw new IllegalArgumentException(
          "%s has no %s%s: name a PEM file with the line -----BEGIN %s-----"
              .formatted(file, what, others.isEmpty() ? "" : ", only " + others, labels[0]));
    }
    return found;
  }

  /** The bytes that a block encodes. */
  public byte[] decode(Block block) {
    try {
      return Base64.getDecoder().decode(FILLER.matcher(block.body()).replaceAll(""));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "%s is damaged: its %s is not Base64; copy it again".formatted(file, block.label()), e);
    }
  }

  /** Its certificates, in order: at least one. */
  public List<X509Certificate> certificates() {
    List<X509Certificate> certificates = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (Block block : blocks("certificate", "CERTIFICATE", "X509 CERTIFICATE")) {
        certificates.add(
            (X509Certificate) factory.generateCertificate(new ByteArrayInputStream(decode(block))));
      }
    } catch (CertificateException e) {
      throw new IllegalArgumentException(
          file + " has a damaged certificate (" + e.getMessage() + "); copy it again", e);
    }
    return certificates;
  }
}
