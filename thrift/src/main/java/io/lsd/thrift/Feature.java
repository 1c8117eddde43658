package io.lsd.thrift;

import io.lsd.cc.Directive;
import io.lsd.cc.Footprint;
import io.lsd.internal.expr.Program;
import io.lsd.twopc.message.Request;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What servers have learnt since the first release. An earlier one would skip it, or hang up. */
public enum Feature {
  OPERATORS("operators", "the operators without, at, toDecimal and toText"),
  DETAIL("detail", "require with a detail"),
  EXPIRY("expiry", "expiries"),
  DELETE_RANGE("deleteRange", "deleteRange"),
  GET("get", "get"),
  WHEN("when", "when"),
  LARGE_REQUESTS("largeRequests", "requests beyond 44 MiB"),

  /** No request needs it: a call of a procedure goes to any other server as an ordinary commit. */
  PROCEDURES("procedures", "procedures"),
  /** No request needs it: a client packs its commits only for a server that has it. */
  PACKED("packed", "packed commits"),
  /** A rider needs no check: a server without it refuses one as it does any misdirected commit. */
  CONVOYS("convoys", "convoys"),
  HISTORY("history", "history");

  /** What this release's servers put in their welcome. */
  public static final List<String> NAMES = Arrays.stream(values()).map(one -> one.id).toList();

  private static final int FIRST_RELEASE_REQUEST_BYTES = (44 << 20) - (8 << 10);

  private final String id;
  private final String description;

  Feature(String id, String description) {
    this.id = id;
    this.description = description;
  }

  /** Those that a server with this welcome lacks. */
  public static Set<Feature> missingFrom(@Nullable List<String> names) {
    Set<Feature> missing = EnumSet.allOf(Feature.class);
    missing.removeIf(feature -> names != null && names.contains(feature.id));
    return missing;
  }

  /** The first release that has it. */
  public String release() {
    return compareTo(PACKED) <= 0 ? "0.2.0" : "0.3.0";
  }

  public boolean isUsedBy(Request request) {
    Footprint footprint = footprintOf(request);
    List<Footprint.Write> writes = footprint == null ? List.of() : footprint.writes();
    return switch (this) {
      case OPERATORS -> {
        Program program = request instanceof Request.Ask ask ? ask.program() : null;
        program = footprint == null ? program : footprint.program();
        yield program != null && program.usesExtendedOperators();
      }
      case DETAIL ->
          footprint != null
              && footprint.requirements().stream()
                  .anyMatch(one -> one.detail() != Footprint.Requirement.NO_DETAIL);
      case EXPIRY ->
          request instanceof Request.ReadExpiry
              || request instanceof Request.HoldExpiries
              || (request instanceof Request.Scan scan && scan.expiries())
              || writes.stream().anyMatch(write -> write.directive() != null && !isRange(write));
      case DELETE_RANGE -> writes.stream().anyMatch(Feature::isRange);
      case GET -> request instanceof Request.Get;
      case WHEN -> request instanceof Request.Await || request instanceof Request.StopWaiting;
      case LARGE_REQUESTS -> Sizes.of(request) > FIRST_RELEASE_REQUEST_BYTES;
      case PACKED, PROCEDURES -> false;
      case HISTORY -> request instanceof Request.OfHistory;
      case CONVOYS -> request instanceof Request.PrepareConvoy;
    };
  }

  private static boolean isRange(Footprint.Write write) {
    return write.directive() instanceof Directive.DeleteRange;
  }

  private static @Nullable Footprint footprintOf(Request request) {
    if (request instanceof Request.Commit commit) {
      return commit.footprint();
    }
    return request instanceof Request.Prepare prepare ? prepare.footprint() : null;
  }

  @Override
  public String toString() {
    return description;
  }
}
