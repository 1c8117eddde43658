package io.lsd.raft.admin;

import io.lsd.client.connection.MismatchException;
import io.lsd.raft.directory.MemberState;
import io.lsd.raft.peer.Dialer;
import io.lsd.raft.peer.Json;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What each end of a connection to a Raft port says first.
 *
 * @param release the version of LSD that it runs
 * @param protocol the newest version of the calls between members that it speaks
 * @param oldestProtocol the oldest; a release is rolled in while it still speaks the last one's
 * @param state null from a caller that is no member, or not yet
 * @param condition null from those too, and from release 0.2.0
 */
public record Handshake(
    String release,
    int protocol,
    int oldestProtocol,
    String address,
    @Nullable MemberState state,
    @Nullable Condition condition) {
  public static final String RELEASE =
      Objects.requireNonNullElse(
          Handshake.class.getPackage().getImplementationVersion(), "(not packaged)");

  /** A release that speaks this one reads member format 2. */
  private static final int PROTOCOL = 2;

  private static final int OLDEST_PROTOCOL = 1;

  /** How a caller that is no member introduces itself. */
  public static final Dialer.Introduction OUTSIDER =
      new Dialer.Introduction() {
        @Override
        public byte[] greeting() {
          return Json.encode(of("", null, null));
        }

        @Override
        public void check(String member, byte[] answer) throws IOException {
          Json.decode(answer, Handshake.class).checkProtocol();
        }
      };

  public static Handshake of(
      String address, @Nullable MemberState state, @Nullable Condition condition) {
    return new Handshake(RELEASE, PROTOCOL, OLDEST_PROTOCOL, address, state, condition);
  }

  /** Whether the greeter's release reads {@link MemberState#FORMAT}. */
  public boolean readsCurrentFormat() {
    return protocol >= PROTOCOL;
  }

  /** Throws unless this release and the greeter's have a protocol in common. */
  public void checkProtocol() throws MismatchException {
    if (oldestProtocol > PROTOCOL || protocol < OLDEST_PROTOCOL) {
      throw new MismatchException(
          "it runs LSD "
              + release
              + ", which cannot work with "
              + RELEASE
              + "; upgrade one release at a time");
    }
  }
}
