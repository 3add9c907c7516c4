package bt.itest.guards;

import static bt.itest.guards.Spelling.fieldsOf;
import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.sizeOf;
import static bt.itest.guards.Spelling.u8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteReader;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/** The well-behaved part of a mock's L2CAP signalling (Core 5.4, Vol 3, Part A, 4). */
final class MockSignals {
  static final int CONNECTION_REQUEST = 0x02;
  static final int CONFIGURATION_REQUEST = 0x04;
  static final int DISCONNECTION_REQUEST = 0x06;
  static final int ECHO_REQUEST = 0x08;
  static final int INFORMATION_REQUEST = 0x0A;
  static final int LE_CONNECTION_REQUEST = 0x14;
  static final int FLOW_CONTROL_CREDIT = 0x16;

  static final int SUCCESS = 0x0000;
  static final int PENDING = 0x0001;

  /** Responses and rejects wait here. */
  final MockChannel channel;

  private final MockLink link;
  private final Map<Integer, MockChannel> listening = new HashMap<>();
  private int nextId = 0x0040;

  MockSignals(MockLink link, MockChannel channel) {
    this.link = link;
    this.channel = channel.keeping(packet -> !serve(fieldsOf(packet)));
  }

  /** A signal whose identifier is 1. */
  static String signal(int code, String data) {
    return signal(code, 1, data);
  }

  private static String signal(int code, int identifier, String data) {
    return u8(code) + u8(identifier) + le16(sizeOf(data)) + data;
  }

  MockChannel newChannel() {
    return link.channel(nextId++);
  }

  /** Asks for a Classic channel, and gives the first response's result. */
  int request(MockChannel wanted, int psm) {
    channel.send(signal(CONNECTION_REQUEST, le16(psm) + le16(wanted.id)));
    return nextResult(wanted);
  }

  /** Asks for a Classic channel, and gives the last response's result. */
  int connect(MockChannel wanted, int psm) {
    int result = request(wanted, psm);
    while (result == PENDING) {
      result = nextResult(wanted);
    }
    return result;
  }

  /** A Classic channel whose configuration the mock has yet to ask for. */
  MockChannel halfOpen(int psm) {
    MockChannel wanted = newChannel();
    assertThat(connect(wanted, psm)).as("the result for PSM %d", psm).isEqualTo(SUCCESS);
    return wanted;
  }

  MockChannel open(int psm) {
    MockChannel opened = halfOpen(psm);
    configure(opened);
    return opened;
  }

  void configure(MockChannel opened) {
    assertThat(channel.ask(signal(CONFIGURATION_REQUEST, le16(opened.remoteId) + "0000")))
        .matches("0501...." + le16(opened.id) + "0000" + le16(SUCCESS) + ".*");
    link.host.until("the other end has configured", () -> opened.configured);
  }

  /** Takes the other end's next channel to this PSM. All others are refused. */
  MockChannel accept(int psm) {
    MockChannel offered = newChannel();
    listening.put(psm, offered);
    link.host.until("the other end connects", () -> offered.configured);
    configure(offered);
    return offered;
  }

  /** Asks for a credit based channel with one credit, and gives the result. */
  int connectLe(MockChannel wanted, int psm) {
    ByteReader response =
        response(
            channel.ask(
                signal(LE_CONNECTION_REQUEST, le16(psm) + le16(wanted.id) + "6400 6400 0100")),
            LE_CONNECTION_REQUEST);
    wanted.remoteId = response.u16();
    response.skip(6);
    return response.u16();
  }

  void close(MockChannel open) {
    String ids = le16(open.remoteId) + le16(open.id);
    channel.exchange(signal(DISCONNECTION_REQUEST, ids), signal(DISCONNECTION_REQUEST + 1, ids));
    link.forget(open);
  }

  /** Shows that the other end still serves the link, and has no other answer to give first. */
  void assertServed() {
    channel.exchange("ee 7f 0000", "01 7f 0200 0000");
  }

  private int nextResult(MockChannel wanted) {
    ByteReader response = response(channel.next(), CONNECTION_REQUEST);
    wanted.remoteId = response.u16();
    assertThat(response.u16()).isEqualTo(wanted.id);
    return response.u16();
  }

  private static ByteReader response(String packet, int request) {
    assertThat(packet).startsWith(u8(request + 1) + "01");
    return fieldsOf(packet.substring(8));
  }

  /** Says whether the signal was a request. */
  private boolean serve(ByteReader in) {
    int code = in.u8();
    int identifier = in.u8();
    in.skip(2);
    Consumer<String> respond = data -> channel.send(signal(code + 1, identifier, data));
    switch (code) {
      case CONNECTION_REQUEST -> respond.accept(admit(in.u16(), in.u16()));
      case CONFIGURATION_REQUEST -> {
        MockChannel asked = link.channel(in.u16());
        asked.configured = true;
        respond.accept(le16(asked.remoteId) + "0000" + le16(SUCCESS));
      }
      case DISCONNECTION_REQUEST -> {
        MockChannel asked = link.channel(in.u16());
        asked.closed = true;
        respond.accept(le16(asked.id) + le16(in.u16()));
      }
      case INFORMATION_REQUEST -> respond.accept(le16(in.u16()) + "0100");
      default -> {
        return code == FLOW_CONTROL_CREDIT;
      }
    }
    return true;
  }

  private String admit(int psm, int remoteId) {
    MockChannel offered = listening.remove(psm);
    if (offered == null) {
      return "0000" + le16(remoteId) + "0200 0000";
    }
    offered.remoteId = remoteId;
    return le16(offered.id) + le16(remoteId) + le16(SUCCESS) + "0000";
  }
}
