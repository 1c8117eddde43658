package io.lsd.micro.peers;

/** A way to write the checkout for one store. */
enum Form {
  LSD_REQUIRE("LSD", "require"),
  LSD_UNREPLICATED("LSD", "unreplicated"),
  REDIS_SCRIPT("Redis", "Lua"),
  REDIS_SHARED("Redis", "Lua on shared connections"),
  POSTGRES_STATEMENT("PostgreSQL", "one statement"),
  ETCD_PUT("etcd", "plain puts"),
  LSD_INTERACTIVE("LSD", "isTrue"),
  LSD_CLASSIC("LSD", "classic OCC"),
  REDIS_WATCH("Redis", "WATCH/MULTI"),
  POSTGRES_INTERACTIVE("PostgreSQL", "interactive"),
  ETCD_SWAP("etcd", "compare-and-swap"),
  LSD_ASYNCHRONOUS("LSD", "asynchronous"),
  LSD_UNREPLICATED_ASYNCHRONOUS("LSD", "unreplicated asynchronous"),
  REDIS_PIPELINED("Redis", "pipelined Lua"),
  ETCD_ASYNCHRONOUS("etcd", "asynchronous puts");

  /** Transactions under way in the forms that do not block. */
  static final int IN_FLIGHT = 1024;

  final String store;
  final String variant;

  Form(String store, String variant) {
    this.store = store;
    this.variant = variant;
  }

  /** Whether each client waits for one transaction at a time. */
  boolean blocks() {
    return !isAsynchronous() && this != REDIS_PIPELINED;
  }

  /** Whether a completion starts the next transaction, in place of a thread. */
  boolean isAsynchronous() {
    return this == LSD_ASYNCHRONOUS
        || this == LSD_UNREPLICATED_ASYNCHRONOUS
        || this == ETCD_ASYNCHRONOUS;
  }

  @Override
  public String toString() {
    return store + " " + variant;
  }
}
