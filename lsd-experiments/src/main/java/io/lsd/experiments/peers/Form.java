package io.lsd.experiments.peers;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A way to write the checkout for one store. */
public enum Form {
  LSD_REQUIRE("LSD", "require"),
  /** The same on other servers, which shows the error of the method. It runs only if asked for. */
  LSD_TWIN("LSD", "twin"),
  LSD_PROCEDURE("LSD", "procedure"),
  LSD_UNREPLICATED("LSD", "unreplicated"),
  REDIS_SCRIPT("Redis", "Lua"),
  REDIS_SHARED("Redis", "Lua on shared connections"),
  POSTGRES_BATCHED("PostgreSQL", "batched"),
  POSTGRES_STATEMENT("PostgreSQL", "one statement"),
  ETCD_PUT("etcd", "plain puts"),
  LSD_INTERACTIVE("LSD", "isTrue"),
  LSD_CLASSIC("LSD", "classic OCC"),
  REDIS_WATCH("Redis", "WATCH/MULTI"),
  POSTGRES_INTERACTIVE("PostgreSQL", "interactive"),
  ETCD_SWAP("etcd", "compare-and-swap"),
  LSD_ASYNCHRONOUS("LSD", "asynchronous"),
  LSD_ASYNCHRONOUS_PROCEDURE("LSD", "asynchronous procedure"),
  LSD_UNREPLICATED_ASYNCHRONOUS("LSD", "unreplicated asynchronous"),
  REDIS_PIPELINED("Redis", "pipelined Lua"),
  ETCD_ASYNCHRONOUS("etcd", "asynchronous puts"),
  LSD_ENCODED("LSD", "encoded once"),
  REDIS_ENCODED("Redis", "encoded once");

  /** Transactions under way in the forms that do not block. */
  static final int IN_FLIGHT = 1024;

  /** How many checkouts a pipelining client sends before it reads their replies. */
  static final int PIPELINE_DEPTH = 256;

  final String store;
  final String variant;

  Form(String store, String variant) {
    this.store = store;
    this.variant = variant;
  }

  /**
   * The forms of a comparison, replicated or not, with one of the texts in their name. With no
   * texts, all of them.
   *
   * @throws IllegalArgumentException if a text is in no name
   */
  public static Set<Form> matching(List<String> texts, boolean replicated) {
    Set<Form> all = EnumSet.allOf(Form.class);
    all.removeIf(
        form -> replicated ? form.isInteractive() || form.isEncoded() : form.needsReplicas());
    Set<Form> chosen = EnumSet.noneOf(Form.class);
    for (String text : texts) {
      String wanted = text.toLowerCase(Locale.ROOT);
      List<Form> found =
          all.stream()
              .filter(form -> form.toString().toLowerCase(Locale.ROOT).contains(wanted))
              .toList();
      if (found.isEmpty() || text.isBlank()) {
        throw new IllegalArgumentException("'" + text + "' is in no form's name; they are " + all);
      }
      chosen.addAll(found);
    }
    all.remove(LSD_TWIN);
    return texts.isEmpty() ? all : chosen;
  }

  private boolean isInteractive() {
    return this == LSD_INTERACTIVE || this == REDIS_WATCH || this == POSTGRES_INTERACTIVE;
  }

  private boolean isEncoded() {
    return this == LSD_ENCODED || this == REDIS_ENCODED;
  }

  /** Whether a few threads each send {@link #PIPELINE_DEPTH} transactions at a time. */
  boolean isPipelined() {
    return this == REDIS_PIPELINED || isEncoded();
  }

  private boolean needsReplicas() {
    return store.equals(ETCD_PUT.store)
        || this == LSD_CLASSIC
        || this == LSD_UNREPLICATED
        || this == LSD_UNREPLICATED_ASYNCHRONOUS;
  }

  /** Whether each client waits for one transaction at a time. */
  boolean blocks() {
    return !isAsynchronous() && !isPipelined();
  }

  /** Whether a completion starts the next transaction, in place of a thread. */
  boolean isAsynchronous() {
    return this == LSD_ASYNCHRONOUS
        || this == LSD_ASYNCHRONOUS_PROCEDURE
        || this == LSD_UNREPLICATED_ASYNCHRONOUS
        || this == ETCD_ASYNCHRONOUS;
  }

  @Override
  public String toString() {
    return store + " " + variant;
  }
}
