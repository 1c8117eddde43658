/** Two-phase commit. Only for LSD's own modules. */
@SuppressWarnings("module") // The modules that it exports to are compiled after it.
module io.lsd.twopc {
  requires io.lsd.api;
  requires io.lsd.cc;

  exports io.lsd.twopc.convoy to
      io.lsd.server;
  exports io.lsd.twopc.coordinator to
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.twopc.history to
      io.lsd.server;
  exports io.lsd.twopc.home to
      io.lsd.server;
  exports io.lsd.twopc.message to
      io.lsd.thrift,
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.twopc.participant to
      io.lsd.server;
  exports io.lsd.twopc.records to
      io.lsd.thrift,
      io.lsd.server;
}
