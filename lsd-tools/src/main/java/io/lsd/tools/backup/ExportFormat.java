package io.lsd.tools.backup;

import io.lsd.tools.shell.Prefix;
import io.lsd.tools.text.Quoting;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The header and the trailer around an export's entries. Every later version must read these. */
final class ExportFormat {
  static final String NAME = "lsd-export";
  static final long FIRST_VERSION = 1;

  /** An export has it only if it has an expiry, so that the first release reads all others. */
  static final long VERSION_WITH_EXPIRIES = 2;

  private ExportFormat() {}

  static String header(long version, Prefix only) {
    StringBuilder header = new StringBuilder("{\"format\":\"" + NAME + "\",\"version\":" + version);
    if (!only.isAll()) {
      Quoting.quote(header.append(",\"only\":"), only.text());
    }
    return header.append('}').toString();
  }

  static String trailer(long entries, MessageDigest checksum) {
    return "{\"entries\":" + entries + ",\"sha256\":\"" + finish(checksum) + "\"}";
  }

  static String finish(MessageDigest checksum) {
    return HexFormat.of().formatHex(checksum.digest());
  }

  static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every Java has SHA-256", impossible);
    }
  }
}
