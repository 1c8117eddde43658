package io.lsd.verify.members;

import static java.util.Objects.requireNonNull;

import io.lsd.bench.Scratch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The relays in front of all members. A cut or a delay hits Raft between two members, and the
 * clients beside each on their way to the other. A call to the advertised address, be it from
 * another client or from a partition, does not tell where it is from, and always passes.
 */
final class Switchboard implements AutoCloseable {
  private static final String HOST = "127.0.0.1:";

  private record Route(String side, String member) {}

  private final Links links = new Links();
  private final List<Relay> relays = new ArrayList<>();

  /** The port on which each member listens, by its advertised address. */
  private final Map<String, Integer> ports = new HashMap<>();

  private final Map<Route, String> routes = new HashMap<>();

  Links links() {
    return links;
  }

  /** Puts relays in front of a member's two ports, and returns the address to advertise. */
  synchronized String advertise(String listening) {
    int own = Integer.parseInt(listening.substring(listening.lastIndexOf(':') + 1));
    int front = Scratch.freePortPair();
    String member = HOST + front;
    relays.add(new Relay(front, member, own, first -> Links.ANYONE, links));
    relays.add(new Relay(front + 1, member, own + 1, Relay.RAFT, links));
    ports.put(member, own);
    return member;
  }

  /** Where a client that is beside one member dials another, or that one. */
  synchronized String route(String side, String member) {
    return routes.computeIfAbsent(
        new Route(side, member),
        route -> {
          Relay relay =
              new Relay(
                  Scratch.freePort(),
                  member,
                  requireNonNull(ports.get(member)),
                  first -> side,
                  links);
          relays.add(relay);
          return HOST + relay.port();
        });
  }

  @Override
  public synchronized void close() {
    relays.forEach(Relay::close);
    links.heal();
  }
}
