package io.lsd.cc;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.expr.Evaluator;
import io.lsd.internal.expr.Program;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A procedure's footprint, with stand-ins for the keys and constants that each call brings. */
public final class Template {
  /** One call of a procedure. */
  public record Call(Template template, List<EncodedKey> keys, List<EncodedValue> values) {
    public Call {
      if (keys.size() != template.keys.size() || values.size() != template.values.size()) {
        throw new MalformedException("a call does not have the arguments of its procedure");
      }
    }

    /** The transaction that it means. */
    public Footprint footprint() {
      return template.bind(keys, values);
    }

    /**
     * What is stored and returned in place of the futures' values. It is never as long as those,
     * which are what a server of an earlier release gives, so the caller can tell which it has.
     */
    public List<EncodedValue> outcome(EncodedValue result) {
      return template.futureKeys.length == 1
          ? List.of(result, EncodedValue.ABSENT)
          : List.of(result);
    }

    /** The result, from either. */
    public EncodedValue result(List<EncodedValue> outcome) {
      return outcome.size() == template.futureKeys.length
          ? new Evaluator(footprint().program(), outcome).evaluate(template.result)
          : outcome.get(0);
    }
  }

  private final Footprint form;
  private final List<EncodedKey> keys;
  private final List<Integer> values;
  private final int result;
  private final long weightBytes;
  private final EncodedValue[] constants;

  /** For each future and each write, which of a call's keys it takes, or -1. */
  private final int[] futureKeys;

  private final int[] writtenKeys;

  /**
   * Validates and takes over the parts.
   *
   * @param keys the keys in the form that stand for those of a call
   * @param values the constant nodes that stand for its values
   * @param result the node whose value the caller gets
   */
  public Template(Footprint form, List<EncodedKey> keys, List<Integer> values, int result) {
    this.form = form;
    this.keys = keys;
    this.values = values;
    this.result = result;
    this.weightBytes = form.weightBytes();
    form.program().checkNode(result);
    constants = form.program().constants();
    for (int node : values) {
      form.program().checkNode(node);
      if (constants[node] == null) {
        throw new MalformedException(
            "node " + node + " is no constant, so it cannot be an argument");
      }
    }
    Map<EncodedKey, Integer> places = new HashMap<>();
    keys.forEach(key -> places.put(key, places.size()));
    if (places.size() < keys.size() || !form.reads().isEmpty()) {
      throw new MalformedException("a procedure has observed a key, or names an argument twice");
    }
    futureKeys =
        form.program().futures().stream().mapToInt(key -> places.getOrDefault(key, -1)).toArray();
    writtenKeys =
        form.writes().stream().mapToInt(write -> places.getOrDefault(write.key(), -1)).toArray();
  }

  private Footprint bind(List<EncodedKey> givenKeys, List<EncodedValue> givenValues) {
    List<EncodedKey> futures = form.program().futures();
    List<Footprint.Write> writes = form.writes();
    if (!givenKeys.isEmpty()) {
      futures = new ArrayList<>(futures);
      for (int i = 0; i < futureKeys.length; i++) {
        if (futureKeys[i] >= 0) {
          futures.set(i, givenKeys.get(futureKeys[i]));
        }
      }
      writes = new ArrayList<>(writes);
      for (int i = 0; i < writtenKeys.length; i++) {
        if (writtenKeys[i] >= 0) {
          Footprint.Write write = writes.get(i);
          writes.set(
              i,
              new Footprint.Write(
                  givenKeys.get(writtenKeys[i]), write.holes(), write.value(), write.directive()));
        }
      }
    }
    EncodedValue[] bound = givenValues.isEmpty() ? constants : constants.clone();
    long moreBytes = 0;
    for (int i = 0; i < givenValues.size(); i++) {
      bound[values.get(i)] = givenValues.get(i);
      moreBytes += Integer.BYTES + givenValues.get(i).bytes().length;
    }
    Program program = form.program().with(futures, bound, moreBytes);
    return new Footprint(
        program, List.of(), form.conditions(), form.requirements(), writes, Usage.NONE);
  }

  /** About what each call takes, beside its arguments. */
  public long weightBytes() {
    return weightBytes;
  }

  public Footprint form() {
    return form;
  }

  public List<EncodedKey> keys() {
    return keys;
  }

  public List<Integer> values() {
    return values;
  }

  public int result() {
    return result;
  }
}
