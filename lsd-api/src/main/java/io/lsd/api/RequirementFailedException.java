package io.lsd.api;

/** A {@link Transaction#require requirement} was false at commit. Nothing was written. */
public final class RequirementFailedException extends LsdException {
  private static final long serialVersionUID = 1;

  private final String label;

  /** The failure of the requirement with this label. */
  public RequirementFailedException(String label) {
    super(label.isEmpty() ? "a requirement failed" : "requirement failed: " + label);
    this.label = label;
  }

  /** The requirement's label; empty if it was given none. */
  public String label() {
    return label;
  }
}
