/** Keys, values, futures, transactions and errors: what applications program against. */
@SuppressWarnings("module") // The modules that it exports to are compiled after it.
module io.lsd.api {
  requires static transitive org.jspecify;

  exports io.lsd.api;
  exports io.lsd.internal.data to
      io.lsd.cc,
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.internal.procedure to
      io.lsd.client;
  exports io.lsd.internal.expr to
      io.lsd.cc,
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
}
