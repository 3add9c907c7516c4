package bt.transport.socket;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.hci.transport.H4Port;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import java.io.IOException;
import java.net.ConnectException;
import java.net.UnixDomainSocketAddress;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.osgi.service.component.annotations.Component;

/** H4 over a Unix domain socket: {@code unix:PATH}. */
@Component(property = Transport.SCHEME + "=unix")
public final class UnixTransport implements Transport {
  private static final String PREFIX = "unix:";

  /** The most that Java takes on Linux; macOS and the BSDs take 4 bytes fewer. */
  private static final int LONGEST_PATH = 106;

  @Override
  public HciPort open(String spec, HciPort.Receiver receiver) throws IOException {
    Path path = pathOf(spec);
    try {
      return H4Port.toController(
          spec, Sockets.connect(UnixDomainSocketAddress.of(path), Sockets.CONNECT_LIMIT), receiver);
    } catch (IOException e) {
      throw explain(spec, path, e);
    }
  }

  private static Path pathOf(String spec) throws IOException {
    String example = "write it like unix:/run/controller.sock";
    if (!spec.startsWith(PREFIX) || spec.substring(PREFIX.length()).isBlank()) {
      throw Sockets.failure(spec, "it is not unix:PATH", example);
    }
    try {
      return Path.of(spec.substring(PREFIX.length()));
    } catch (InvalidPathException e) {
      throw Sockets.failure(spec, "that is no valid path", example);
    }
  }

  /** Looks at the file itself, because the system's own words depend on the locale. */
  private static IOException explain(String spec, Path path, IOException failure) {
    int length = path.toString().getBytes(UTF_8).length;
    if (length > LONGEST_PATH) {
      return Sockets.failure(
          spec,
          "the path has " + length + " bytes, and a socket's may have " + LONGEST_PATH,
          "use a shorter one");
    }
    String start = "start the controller's server (such as 'bt radio " + spec + "')";
    IOException denied =
        Sockets.failure(spec, "permission denied", "run as a user who may write to the socket");
    try {
      if (!Files.readAttributes(path, BasicFileAttributes.class).isOther()) {
        return Sockets.failure(spec, "it is not a socket", "give the path of the server's socket");
      }
    } catch (AccessDeniedException e) {
      return denied;
    } catch (IOException e) {
      return Sockets.failure(spec, "there is no such socket", start + ", or check the path");
    }
    if (!Files.isWritable(path)) {
      return denied;
    }
    return failure instanceof ConnectException
        ? Sockets.failure(spec, "connection refused", start)
        : Sockets.failure(
            spec, String.valueOf(failure.getMessage()), "check that its server takes connections");
  }
}
