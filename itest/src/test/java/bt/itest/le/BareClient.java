package bt.itest.le;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.le.ScanFilter;
import bt.api.profile.Channel;
import bt.itest.harness.Client;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;

/** An ATT client that sends only what a test spells out, so nothing hides a server's omission. */
final class BareClient implements Channel.Handler {
  private static final int ATT = 0x0004;

  private final Node node;
  private final Client profile;
  private final Queue<String> received = new LinkedBlockingQueue<>();
  private volatile Channel channel;

  /** The adapter must run the profile {@link Client}, and not GATT. */
  BareClient(Node node) {
    this.node = node;
    profile = node.service(Client.class);
    Channel.Acceptor acceptor =
        opened -> {
          channel = opened;
          return this;
        };
    profile.call(context -> completedFuture(context.listenFixed(ATT, acceptor)));
  }

  void connect(Sensor sensor) {
    new Watcher(node, ScanFilter.ANY).awaitNext(sensor.node.adapter().id());
    Await.result(node.adapter().connect(sensor.address()));
    Await.until("ATT is open", () -> channel != null);
  }

  void awaitClosed() {
    Await.until("ATT is closed", () -> channel == null);
  }

  void encrypt() {
    profile.call(context -> channel.secure(SecurityLevel.ENCRYPTED));
  }

  void send(String pdu) {
    assertThat(profile.<Boolean>call(context -> completedFuture(channel.send(Hex.bytes(pdu)))))
        .isTrue();
  }

  /** Waits for the server's next PDU. */
  String next() {
    Await.until("a PDU comes", () -> !received.isEmpty());
    return received.remove();
  }

  /** Answers the requests that wait as a server with no attributes would. */
  void findNothing() {
    for (String request = received.poll(); request != null; request = received.poll()) {
      send("01" + request.substring(0, 6) + "0a");
    }
  }

  String ask(String pdu) {
    send(pdu);
    return next();
  }

  /**
   * Writes the first client configuration from this handle on (Core 5.4, Vol 3, Part G, 4.12.3).
   *
   * @param handle like the value, in hexadecimal as on the air
   */
  void configure(String handle, String value) {
    String found = ask("08" + handle + "ffff 0229");
    assertThat(found).startsWith("0904");
    assertThat(ask("12" + found.substring(4, 8) + value)).isEqualTo("13");
  }

  @Override
  public void received(byte[] packet) {
    received.add(Hex.of(packet));
  }

  @Override
  public void closed(String reason) {
    channel = null;
  }
}
