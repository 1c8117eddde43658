package io.lsd.twopc.message;

/**
 * One attempt to commit. At most one outcome ever exists for it.
 *
 * @param home the partition whose decision is the commit point
 * @param session the durable id that the home gave the client
 * @param sequence counts the session's attempts, from 0
 */
public record CommitId(int home, long session, long sequence) {
  /** The inverse of {@link #toString}. */
  public static CommitId parse(String text) {
    String[] parts = text.split("-", -1);
    if (!text.matches("\\d{1,4}-\\p{XDigit}{1,16}-\\d{1,18}")) {
      throw new IllegalArgumentException("'" + text + "' is not the id of a commit");
    }
    return new CommitId(
        Integer.parseInt(parts[0]), Long.parseUnsignedLong(parts[1], 16), Long.parseLong(parts[2]));
  }

  @Override
  public String toString() {
    return home + "-" + Long.toHexString(session) + "-" + sequence;
  }
}
