package io.lsd.client.connection;

/**
 * Another cluster has the addresses. The client does not follow: it cannot tell whether that one
 * holds its data, or is only half filled by an import.
 */
public class ReplacedException extends MismatchException {
  private static final long serialVersionUID = 1;

  private final String finding;

  public ReplacedException(String finding) {
    super(finding + "; to use that one, close this database and reconnect");
    this.finding = finding;
  }

  public String finding() {
    return finding;
  }

  /** The same, with where it was found. */
  public ReplacedException at(String address) {
    return new ReplacedException("at " + address + ", " + finding);
  }
}
