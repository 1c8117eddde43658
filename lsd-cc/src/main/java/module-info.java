/** The concurrency control engines and the lock table. Only for LSD's own modules. */
@SuppressWarnings("module") // The modules that it exports to are compiled after it.
module io.lsd.cc {
  requires io.lsd.api;

  exports io.lsd.cc to
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.cc.engine to
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.cc.history to
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.cc.lock to
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.cc.step to
      io.lsd.twopc,
      io.lsd.server;
  exports io.lsd.cc.store to
      io.lsd.twopc,
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
}
