package io.lsd.client.connection;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class AddressTest {
  @Test
  void aListMayHaveSpacesRepeatsAndIpv6() {
    assertThat(Address.parseAll(" a:1, [::1]:65535 ,a:1\r\n"))
        .containsExactly(new Address("a", 1), new Address("::1", 65_535))
        .map(Address::toString)
        .containsExactly("a:1", "[::1]:65535");
  }
}
