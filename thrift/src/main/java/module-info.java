/** The wire protocol. Only for LSD's own modules. */
@SuppressWarnings({
  "module",
  "requires-automatic"
}) // Later modules are not compiled yet, and Thrift has no descriptor.
module io.lsd.thrift {
  requires io.lsd.api;
  requires io.lsd.cc;
  requires io.lsd.twopc;
  requires org.apache.thrift;
  requires org.slf4j;

  exports io.lsd.thrift to
      io.lsd.client,
      io.lsd.server;
  exports io.lsd.thrift.generated to
      io.lsd.client,
      io.lsd.server;
}
