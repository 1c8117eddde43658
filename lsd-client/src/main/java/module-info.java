/** The client library: {@link io.lsd.client.Lsd} connects to servers. */
@SuppressWarnings({
  "module",
  "requires-automatic"
}) // Later modules are not compiled yet, and Thrift has no descriptor.
module io.lsd.client {
  requires transitive io.lsd.api;
  requires io.lsd.cc;
  requires io.lsd.thrift;
  requires io.lsd.twopc;
  requires org.apache.thrift;
  requires org.slf4j;

  exports io.lsd.client;
  exports io.lsd.client.database to
      io.lsd.server;
  exports io.lsd.client.history to
      io.lsd.server;
  exports io.lsd.client.net to
      io.lsd.server;
  exports io.lsd.client.pem to
      io.lsd.server;
  exports io.lsd.client.transaction to
      io.lsd.server;
}
