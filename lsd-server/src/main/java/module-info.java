/** The server: {@link io.lsd.server.EmbeddedLsd} runs it in the application's process. */
@SuppressWarnings("requires-automatic") // These libraries have no descriptors.
module io.lsd.server {
  requires transitive io.lsd.api;
  requires transitive io.lsd.client;
  requires io.lsd.cc;
  requires io.lsd.thrift;
  requires io.lsd.twopc;
  requires java.management;
  requires jdk.httpserver;
  requires jdk.management;
  requires micrometer.core;
  requires micrometer.registry.prometheus;
  requires org.apache.thrift;
  requires org.slf4j;
  requires rocksdbjni;

  exports io.lsd.server;
}
