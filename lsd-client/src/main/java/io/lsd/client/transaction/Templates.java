package io.lsd.client.transaction;

import io.lsd.api.LimitExceededException;
import io.lsd.cc.Template;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.KeyGroup;
import io.lsd.internal.data.Span;
import io.lsd.internal.expr.Expr;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.procedure.Script;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The templates of one procedure. A body means something else when two of its keys are the same, so
 * there is one for each way in which they have coincided. Thread-safe.
 */
final class Templates {
  /** Beyond this, what a template saves is small beside the rest of a call. */
  static final int MOST_BYTES = 32 << 10;

  private static final int MOST_TEMPLATES = 32;
  private static final int MOST_TARGETS = 256;

  /** No application has this in its keys. */
  private static final long STAND_IN = 0x6c73_642d_6172_6773L;

  /**
   * A template, and where its arguments come from.
   *
   * @param sameAs for each key that the procedure names, the first that is the same
   * @param template null if the procedure has none for keys that coincide so
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Variant(
      int[] sameAs, @Nullable Template template, int[] targets, int[] parameters) {}

  private final Script script;
  private final List<Variant> variants = new CopyOnWriteArrayList<>();

  Templates(Script script) {
    this.script = script;
  }

  /**
   * Null if these arguments take the whole of {@link Database#run}, which then reports any error.
   */
  Template.@Nullable Call bind(Object[] arguments) {
    if (script.isBoundToItsArguments() || script.targets() > MOST_TARGETS) {
      return null;
    }
    EncodedKey[] keys = new EncodedKey[script.targets()];
    int[] sameAs = new int[keys.length];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = script.known(i, arguments);
      while (!keys[sameAs[i]].equals(keys[i])) {
        sameAs[i]++;
      }
    }
    Variant variant =
        script.looksAfterFutureWrite() && mayObserve(keys) ? null : variant(sameAs, keys);
    if (variant == null || variant.template == null) {
      return null;
    }
    List<EncodedKey> givenKeys = new ArrayList<>(variant.targets.length);
    for (int target : variant.targets) {
      givenKeys.add(keys[target]);
    }
    List<EncodedValue> givenValues = new ArrayList<>(variant.parameters.length);
    for (int parameter : variant.parameters) {
      givenValues.add((EncodedValue) arguments[parameter]);
    }
    return new Template.Call(variant.template, givenKeys, givenValues);
  }

  /** Reading a key that a future key might come to resolves that future key first. */
  private boolean mayObserve(EncodedKey[] keys) {
    for (int future = 0; future < keys.length; future++) {
      Span under = script.isFuture(future) ? Span.prefix(keys[future]) : null;
      for (int other = 0; under != null && other < keys.length; other++) {
        if (!script.isFuture(other) && under.contains(keys[other])) {
          return true;
        }
      }
    }
    return false;
  }

  private @Nullable Variant variant(int[] sameAs, EncodedKey[] keys) {
    for (Variant variant : variants) {
      if (Arrays.equals(variant.sameAs, sameAs)) {
        return variant;
      }
    }
    if (variants.size() >= MOST_TEMPLATES) {
      return null;
    }
    Variant variant = compile(sameAs, keys);
    variants.add(variant);
    return variant;
  }

  private Variant compile(int[] sameAs, EncodedKey[] keys) {
    EncodedKey[] standIns = new EncodedKey[keys.length];
    int[] targets =
        IntStream.range(0, keys.length).filter(i -> sameAs[i] == i && !script.isFixed(i)).toArray();
    Arrays.setAll(
        standIns,
        i ->
            script.isFixed(sameAs[i]) ? keys[i] : KeyGroup.NONE.key(new UUID(STAND_IN, sameAs[i])));
    Map<Integer, Expr> values = new TreeMap<>();
    Recording recording = Recording.ofProcedure();
    Script.Binding binding =
        new Script.Binding() {
          @Override
          public Expr value(int parameter) {
            return values.computeIfAbsent(parameter, unused -> recording.standIn());
          }

          @Override
          public EncodedKey key(int target) {
            return standIns[target];
          }
        };
    Template template;
    try {
      Expr result = Futures.expr(script.replay(recording, binding));
      template =
          recording
              .draft()
              .toTemplate(
                  IntStream.of(targets).mapToObj(i -> standIns[i]).toList(),
                  values.values(),
                  result);
    } catch (IllegalArgumentException | LimitExceededException needsItsKeys) {
      template = null;
    }
    return new Variant(
        sameAs, template, targets, values.keySet().stream().mapToInt(i -> i).toArray());
  }
}
