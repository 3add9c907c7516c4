package bt.profile.avrcp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.util.ArrayDeque;
import java.util.Deque;

/** The far end of a control channel. It spells packets by the spec, without the bundle's code. */
final class Remote {
  static final int CONTROL = 0x0;
  static final int STATUS = 0x1;
  static final int NOTIFY = 0x3;
  static final int NOT_IMPLEMENTED = 0x8;
  static final int ACCEPTED = 0x9;
  static final int REJECTED = 0xA;
  static final int STABLE = 0xC;
  static final int CHANGED = 0xD;
  static final int INTERIM = 0xF;

  static final String SOME_TRACK = "02 0000000000000000";
  static final String NO_TRACK = "02 ffffffffffffffff";

  final FakeChannel channel;
  private final Deque<String> commands = new ArrayDeque<>();
  private final Deque<String> responses = new ArrayDeque<>();

  Remote(FakeChannel channel) {
    this.channel = channel;
  }

  static String hex(String spaced) {
    return Hex.of(Hex.bytes(spaced));
  }

  /** A single AVCTP packet with a VENDOR DEPENDENT frame. */
  static String pdu(int label, int code, int id, int packetType, String parameters) {
    return hex(
        "%x%x 110e %02x 48 00 001958 %02x %02x %04x %s"
            .formatted(
                label,
                code >= 8 ? 2 : 0,
                code,
                id,
                packetType,
                hex(parameters).length() / 2,
                parameters));
  }

  static String pdu(int label, int code, int id, String parameters) {
    return pdu(label, code, id, 0, parameters);
  }

  static String attribute(int id, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return "%08x006a%04x%s".formatted(id, bytes.length, Hex.of(bytes));
  }

  void send(String packet) {
    channel.receive(packet);
  }

  /** Sends a packet, and gives the next response. */
  String exchange(String packet) {
    send(packet);
    return response();
  }

  String ask(int label, int code, int id, String parameters) {
    return exchange(pdu(label, code, id, parameters));
  }

  /** Registers with an interval of one second, and gives the first response. */
  String register(int label, int event) {
    return ask(label, NOTIFY, 0x31, "%02x 00000001".formatted(event));
  }

  String title() {
    String response = ask(9, STATUS, 0x20, "0000000000000000 01 00000001");
    assertThat(response).startsWith(hex("92 110e 0c 48 00 001958 20 00"));
    return new String(Hex.bytes(response.substring(2 * 22)), UTF_8);
  }

  String response() {
    assertThat(hasResponse()).as("a response").isTrue();
    return responses.remove();
  }

  boolean hasResponse() {
    sort();
    return !responses.isEmpty();
  }

  String command() {
    assertThat(hasCommand()).as("a command").isTrue();
    return commands.remove();
  }

  boolean hasCommand() {
    sort();
    return !commands.isEmpty();
  }

  /** Takes the next command, which must be this one, and gives its label. */
  int expect(int code, int id, String parameters) {
    String command = command();
    int label = Character.digit(command.charAt(0), 16);
    assertThat(command).isEqualTo(pdu(label, code, id, parameters));
    return label;
  }

  /** Answers GetCapabilities with these events. */
  void offer(String events) {
    int count = Hex.bytes(events).length;
    send(pdu(expect(STATUS, 0x10, "03"), STABLE, 0x10, "03 %02x %s".formatted(count, events)));
  }

  /** Answers RegisterNotification with an event and its value, and gives the label. */
  int acceptRegistration(String eventAndValue) {
    int label = expect(NOTIFY, 0x31, eventAndValue.substring(0, 2) + "00000000");
    send(pdu(label, INTERIM, 0x31, eventAndValue));
    return label;
  }

  private void sort() {
    for (byte[] packet : channel.takeAll()) {
      ((packet[0] & 2) == 0 ? commands : responses).add(Hex.of(packet));
    }
  }
}
