package io.lsd.micro.peers;

/** A way to write the checkout for one store. */
enum Form {
  LSD_REQUIRE("LSD", "require"),
  REDIS_SCRIPT("Redis", "Lua"),
  POSTGRES_STATEMENT("PostgreSQL", "one statement"),
  LSD_INTERACTIVE("LSD", "isTrue"),
  REDIS_WATCH("Redis", "WATCH/MULTI"),
  POSTGRES_INTERACTIVE("PostgreSQL", "interactive"),
  LSD_ASYNCHRONOUS("LSD", "asynchronous"),
  REDIS_PIPELINED("Redis", "pipelined Lua");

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
    return this != LSD_ASYNCHRONOUS && this != REDIS_PIPELINED;
  }

  @Override
  public String toString() {
    return store + " " + variant;
  }
}
