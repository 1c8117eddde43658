package io.lsd.server.node;

import io.lsd.api.LsdException;
import io.lsd.server.socket.Access;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An address to listen on. Unlike one to connect to, it may have port 0, for any free port. */
public record Endpoint(String host, int port) {
  private static final int MAX_PORT = 65535;
  private static final Pattern FORM = Pattern.compile("([\\w.-]+|\\[[\\w:.%]+]):(\\d{1,5})");

  public Endpoint {
    if (port > MAX_PORT) {
      throw new IllegalArgumentException("there is no port " + port + ": the last is " + MAX_PORT);
    }
  }

  public static Endpoint parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not HOST:PORT, such as 127.0.0.1:7400 or [::1]:7400");
    }
    return new Endpoint(form.group(1), Integer.parseInt(form.group(2)));
  }

  public Endpoint withPort(int port) {
    return new Endpoint(host, port);
  }

  /** Whether it stands for every interface, and so is no address to connect to. */
  public boolean isWildcard() {
    return host.matches("0\\.0\\.0\\.0|\\[[0:]+]");
  }

  /** Refuses to open the store to the network by accident. Binds and contacts nothing. */
  public void checkExposure(Access access, boolean insecure) {
    if (access.token() == null && !insecure && !resolve().getAddress().isLoopbackAddress()) {
      throw new LsdException(
          this
              + " is not a loopback address: set a token (--token-file or LSD_TOKEN), or pass --insecure to let in anyone who can reach it");
    }
  }

  public InetSocketAddress resolve() {
    InetSocketAddress address = new InetSocketAddress(host, port);
    if (address.isUnresolved()) {
      throw new LsdException("the host of " + this + " is unknown; check its spelling");
    }
    return address;
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
