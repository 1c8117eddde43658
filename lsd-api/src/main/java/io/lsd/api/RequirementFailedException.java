package io.lsd.api;

import io.lsd.internal.data.EncodedValue;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A {@link Transaction#require requirement} was false at commit. Nothing was written. */
public final class RequirementFailedException extends LsdException {
  private static final long serialVersionUID = 1;

  private final String label;

  /** Encoded, because an exception is serializable and a value is not. */
  private final byte @Nullable [] detail;

  /** The failure of the requirement with this label. */
  public RequirementFailedException(String label) {
    this(label, null);
  }

  /** The same with a detail, or with none if that is null. */
  public RequirementFailedException(String label, @Nullable Value detail) {
    super(label.isEmpty() ? "a requirement failed" : "requirement failed: " + label);
    this.label = label;
    this.detail = detail == null ? null : ((EncodedValue) detail).bytes();
  }

  /**
   * The value of the requirement's {@link Transaction#require(Condition, String, Lazy) detail} in
   * the state that failed. It is empty if there was none, or it was absent or could not be
   * evaluated.
   */
  public Optional<Value> detail() {
    return Optional.ofNullable(detail).map(EncodedValue::decode);
  }

  /** The requirement's label; empty if it was given none. */
  public String label() {
    return label;
  }
}
