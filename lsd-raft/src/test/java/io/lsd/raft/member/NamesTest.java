package io.lsd.raft.member;

import static io.lsd.raft.member.Members.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.raft.directory.InitialSettings;
import io.lsd.server.node.Endpoint;
import io.lsd.server.socket.Access;
import io.lsd.server.socket.Ports;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Members whose names come to mean other machines. Each machine is a loopback address. */
@EnabledOnOs(OS.LINUX)
class NamesTest {
  private static final List<String> HOSTS = List.of("a", "b", "c");

  @TempDir Path directory;

  private final int port = Ports.free();
  private final Map<String, String> machines = new ConcurrentHashMap<>();
  private final Map<String, Member> running = new HashMap<>();
  private final InitialSettings founding =
      new InitialSettings(HOSTS.stream().map(this::address).toList(), 1, 3);

  private String address(String host) {
    return host + ".invalid:" + port;
  }

  private Member start(String host, String machine, String advertised, InitialSettings settings) {
    Member member =
        Member.start(
            new MemberSettings(
                directory.resolve(host),
                null,
                Endpoint.parse(machine + ":" + port),
                Endpoint.parse(advertised),
                settings,
                settings.members(),
                Access.OPEN,
                null,
                false,
                null),
            new Surroundings(
                System::currentTimeMillis,
                name -> InetAddress.getByName(machines.get(name.substring(0, 1)))));
    running.put(host, member);
    return member;
  }

  private void start(String host, String machine) {
    start(host, machine, address(host), founding);
  }

  private void startAll(int firstMachine) {
    HOSTS.forEach(host -> machines.put(host, "127.0.0." + (firstMachine + HOSTS.indexOf(host))));
    HOSTS.forEach(host -> start(host, machines.get(host)));
    awaitAllCurrent();
  }

  private void awaitAllCurrent() {
    eventually(
        () ->
            assertThat(running.values())
                .anyMatch(
                    member ->
                        member.leadership(0) != null
                            && member.replica(0).voters().addresses().keySet().stream()
                                .allMatch(member.replica(0).voters()::isCurrent)));
  }

  @AfterEach
  void stop() {
    running.values().forEach(Member::halt);
  }

  @Test
  void aMemberThatAnswersInAnothersPlaceIsNotKeptForIt() {
    startAll(1);
    running.remove("b").halt();
    running.remove("c").halt();
    machines.put("c", "127.0.0.2");
    start("c", "127.0.0.2");
    eventually(() -> assertThat(running.values()).anyMatch(member -> member.leadership(0) != null));

    machines.put("b", "127.0.0.4");
    start("b", "127.0.0.4");

    awaitAllCurrent();
  }

  @Test
  void theAdviceForMembersThatAllHaveNewNamesWorks() {
    startAll(1);
    stop();
    String renamed = "127.0.0.4:" + port;

    assertThatThrownBy(
            () -> start("a", "127.0.0.4", renamed, new InitialSettings(List.of(renamed), 1, 1)))
        .hasMessageContainingAll(
            address("a"), "--advertise and --members that it had", "lsd export");

    startAll(4);
  }
}
