package bt.console.access;

import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.SocketChannel;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import jdk.net.ExtendedSocketOptions;
import jdk.net.UnixDomainPrincipal;

/** Who is at the other end of a Unix socket, by the kernel's word. */
public record Peer(UserPrincipal user, GroupPrincipal group) {
  /** Whether this system and this Java tell. */
  public static boolean canBeKnown() {
    try (SocketChannel probe = SocketChannel.open(StandardProtocolFamily.UNIX)) {
      return probe.supportedOptions().contains(ExtendedSocketOptions.SO_PEERCRED);
    } catch (IOException | NoClassDefFoundError e) {
      return false;
    }
  }

  /** Only where that {@link #canBeKnown}. */
  public static Peer of(SocketChannel channel) throws IOException {
    UnixDomainPrincipal credentials = channel.getOption(ExtendedSocketOptions.SO_PEERCRED);
    return new Peer(credentials.user(), credentials.group());
  }
}
