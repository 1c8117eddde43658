package io.lsd.raft.admin;

import io.lsd.client.net.MismatchException;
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
 */
public record Handshake(
    String release, int protocol, int oldestProtocol, String address, @Nullable MemberState state) {
  public static final String RELEASE =
      Objects.requireNonNullElse(
          Handshake.class.getPackage().getImplementationVersion(), "(not packaged)");

  private static final int PROTOCOL = 1;

  /** How a caller that is no member introduces itself. */
  public static final Dialer.Introduction OUTSIDER =
      new Dialer.Introduction() {
        @Override
        public byte[] greeting() {
          return Json.encode(of("", null));
        }

        @Override
        public void check(byte[] answer) throws IOException {
          Json.decode(answer, Handshake.class).checkProtocol();
        }
      };

  public static Handshake of(String address, @Nullable MemberState state) {
    return new Handshake(RELEASE, PROTOCOL, PROTOCOL, address, state);
  }

  /** Throws unless this release and the greeter's have a protocol in common. */
  public void checkProtocol() throws MismatchException {
    if (oldestProtocol > PROTOCOL || protocol < PROTOCOL) {
      throw new MismatchException(
          "it runs LSD "
              + release
              + ", which cannot work with "
              + RELEASE
              + "; upgrade one release at a time");
    }
  }
}
