package bt.transport.socket;

import bt.hci.transport.H4Port;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;

/** H4 over TCP: {@code tcp:HOST:PORT}, with an IPv6 address in brackets. */
@Component(property = Transport.SCHEME + "=tcp")
public final class TcpTransport implements Transport {
  /** Finds a host's addresses. */
  interface Resolver {
    InetAddress[] resolve(String host) throws UnknownHostException;
  }

  private static final Pattern SPEC = Pattern.compile("tcp:(\\[[^]]+]|[^:/\\[\\]\\s]+):(\\d{1,9})");
  private static final int LAST_PORT = 65_535;

  private final Resolver resolver;
  private final Duration connectLimit;

  public TcpTransport() {
    this(InetAddress::getAllByName, Sockets.CONNECT_LIMIT);
  }

  TcpTransport(Resolver resolver, Duration connectLimit) {
    this.resolver = resolver;
    this.connectLimit = connectLimit;
  }

  @Override
  public HciPort open(String spec, HciPort.Receiver receiver) throws IOException {
    Matcher parts = SPEC.matcher(spec.strip());
    if (!parts.matches()) {
      throw Sockets.failure(
          spec, "it is not tcp:HOST:PORT", "write it like tcp:localhost:6402 or tcp:[::1]:6402");
    }
    int port = Integer.parseInt(parts.group(2));
    if (port < 1 || port > LAST_PORT) {
      throw Sockets.failure(spec, "there is no port " + port, "give one from 1 to " + LAST_PORT);
    }
    InetAddress[] addresses;
    try {
      addresses = resolver.resolve(parts.group(1));
    } catch (UnknownHostException e) {
      throw Sockets.failure(
          spec, "unknown host " + parts.group(1), "check its spelling, or give its IP address");
    }
    return H4Port.toController(spec, connect(spec, addresses, port), receiver);
  }

  /** Tries each address, as a server often listens on only one of a name's. */
  private SocketChannel connect(String spec, InetAddress[] addresses, int port) throws IOException {
    Duration share = connectLimit.dividedBy(addresses.length);
    List<IOException> failures = new ArrayList<>();
    for (InetAddress address : addresses) {
      try {
        return Sockets.connect(new InetSocketAddress(address, port), share);
      } catch (IOException e) {
        if (Thread.currentThread().isInterrupted()) {
          throw e;
        }
        failures.add(e);
      }
    }
    if (failures.stream().anyMatch(ConnectException.class::isInstance)) {
      throw Sockets.failure(
          spec,
          "connection refused",
          "start the controller's server (such as 'bt radio " + spec + "'), or check the port");
    }
    throw Sockets.failure(
        spec,
        String.valueOf(failures.get(0).getMessage()),
        "check that the host is up and that no firewall blocks the port");
  }
}
