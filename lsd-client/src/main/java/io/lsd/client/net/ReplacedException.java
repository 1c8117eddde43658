package io.lsd.client.net;

/**
 * Another cluster has the addresses. The client does not follow: it cannot tell whether that one
 * holds its data, or is only half filled by an import.
 */
class ReplacedException extends MismatchException {
  private static final long serialVersionUID = 1;

  private final String finding;

  ReplacedException(String finding) {
    super(finding + "; to use that one, close this database and reconnect");
    this.finding = finding;
  }

  String finding() {
    return finding;
  }

  /** The same, with where it was found. */
  ReplacedException at(String address) {
    return new ReplacedException("at " + address + ", " + finding);
  }
}
