package io.lsd.tools.json;

import io.lsd.api.Key;
import io.lsd.api.LimitExceededException;
import io.lsd.api.Value;
import io.lsd.cc.Action;
import io.lsd.cc.Directive;
import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.MalformedException;
import io.lsd.tools.text.Times;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A key's expiry as two further fields of its entry. */
public final class ExpiryFields {
  static final String TIME = "expires";
  static final String ACTION = "action";

  private static final String EXAMPLE = "\"2030-01-31T12:00:00Z\"";
  private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999Z");

  private ExpiryFields() {}

  /** Adds an expiry with an absolute time to the entry that the text ends with. */
  public static void add(StringBuilder entry, Directive.Expire expiry) {
    entry.setLength(entry.length() - 1);
    entry.append(",\"" + TIME + "\":\"").append(Instant.ofEpochMilli(expiry.millis())).append('"');
    Action action = expiry.action();
    if (action != null) {
      EntryWriter.value(entry.append(",\"" + ACTION + "\":"), Value.of(action.bytes()));
    }
    entry.append('}');
  }

  /**
   * The expiry among the fields of the key's entry, or null if it has none.
   *
   * @throws IllegalArgumentException if the store would not take it for this key
   * @throws LimitExceededException if its action is too large
   */
  public static Directive.@Nullable Expire read(Map<?, ?> fields, Key key) {
    Object time = fields.get(TIME);
    Object action = fields.get(ACTION);
    if (time != null) {
      return new Directive.Expire(millis(time), true, action == null ? null : action(action, key));
    } else if (action != null) {
      throw new IllegalArgumentException("the entry has an \"action\" but no \"expires\"");
    }
    return null;
  }

  private static long millis(Object field) {
    String wanted = "a time with its offset from UTC, such as " + EXAMPLE;
    if (!(field instanceof String text)) {
      throw new IllegalArgumentException("\"expires\" must be " + wanted);
    }
    Instant time;
    try {
      time = Times.parse(text);
    } catch (DateTimeParseException mistake) {
      throw new IllegalArgumentException(JsonLine.quoted(text) + " is not " + wanted, mistake);
    }
    if (time.isBefore(Instant.EPOCH) || time.isAfter(LATEST)) {
      throw new IllegalArgumentException("\"expires\" must be in the years 1970 to 9999");
    }
    // Upward, because a key never expires early.
    return time.plusNanos(999_999).toEpochMilli();
  }

  private static Action action(Object field, Key key) {
    if (!(field instanceof byte[] bytes)) {
      throw new IllegalArgumentException("\"action\" must be the $bytes that an export wrote");
    }
    Action action;
    try {
      action = Action.decode(bytes);
    } catch (MalformedException damage) {
      throw new IllegalArgumentException(
          "\"action\" cannot be read: " + damage.getMessage(), damage);
    }
    action.checkStaysWith((EncodedKey) key, false);
    return action;
  }
}
