package io.lsd.client.connection;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Where a server listens. */
public record Address(String host, int port) {
  private static final Pattern FORM =
      Pattern.compile("(?:\\[([\\w:.%-]+)]|([^\\s:/\\[\\]\"';@=]+)):(\\d{1,5})");
  private static final int LAST_PORT = 65_535;

  public static List<Address> parseAll(String addresses) {
    return Stream.of(addresses.split(",", -1)).map(Address::parse).distinct().toList();
  }

  public static Address parse(String text) {
    Matcher form = FORM.matcher(text.strip());
    if (!form.matches()) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not an address: write host:port, such as localhost:7400 or [::1]:7400, and one comma between two");
    }
    int port = Integer.parseInt(form.group(3));
    if (port < 1 || port > LAST_PORT) {
      throw new IllegalArgumentException("the port of '" + text + "' must be from 1 to 65535");
    }
    return new Address(form.group(1) == null ? form.group(2) : form.group(1), port);
  }

  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
