package bt.itest.guards;

import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.onAir;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.hci.transport.Transport;
import bt.testkit.Hex;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;

/** A device that does as a test says, with one link at a time to the adapter under test. */
final class MockPeer {
  // IO capability, no out-of-band data, and general bonding, without or with MITM protection.
  static final String JUST_WORKS = "03 00 04";
  static final String COMPARES = "01 00 05";

  private static final int CREATE_CONNECTION = 0x0405;
  private static final int DISCONNECT = 0x0406;
  private static final int LINK_KEY_REPLY = 0x040B;
  private static final int LINK_KEY_NEGATIVE_REPLY = 0x040C;
  private static final int PIN_CODE_REPLY = 0x040D;
  private static final int AUTHENTICATION_REQUESTED = 0x0411;
  private static final int SET_CONNECTION_ENCRYPTION = 0x0413;
  private static final int IO_CAPABILITY_REPLY = 0x042B;
  private static final int USER_CONFIRMATION_REPLY = 0x042C;
  private static final int SET_EVENT_MASK = 0x0C01;
  private static final int SET_HOST_FLOW_CONTROL = 0x0C31;
  private static final int HOST_BUFFER_SIZE = 0x0C33;
  private static final int WRITE_SIMPLE_PAIRING_MODE = 0x0C56;
  private static final int WRITE_SECURE_CONNECTIONS = 0x0C7A;
  private static final int READ_BD_ADDR = 0x1009;
  private static final int LE_SET_RANDOM_ADDRESS = 0x2005;
  private static final int LE_SET_ADVERTISING_ENABLE = 0x200A;
  private static final int LE_CREATE_CONNECTION = 0x200D;
  private static final int LE_ENABLE_ENCRYPTION = 0x2019;
  private static final int LE_SET_DATA_LENGTH = 0x2022;

  private static final int CONNECTION_COMPLETE = 0x03;
  private static final int DISCONNECTION_COMPLETE = 0x05;
  private static final int AUTHENTICATION_COMPLETE = 0x06;
  private static final int ENCRYPTION_CHANGE = 0x08;
  private static final int NUMBER_OF_COMPLETED_PACKETS = 0x13;
  private static final int PIN_CODE_REQUEST = 0x16;
  private static final int LINK_KEY_REQUEST = 0x17;
  private static final int LINK_KEY_NOTIFICATION = 0x18;
  private static final int IO_CAPABILITY_REQUEST = 0x31;
  private static final int USER_CONFIRMATION_REQUEST = 0x33;
  private static final int LE_META = 0x3E;
  private static final int LE_CONNECTION_COMPLETE = 0x01;

  /** What the Classic controller supports, from the best down. */
  enum Generation {
    SECURE_CONNECTIONS,
    SIMPLE_PAIRING,
    PIN
  }

  final MockHost host;
  final Address target;
  Address address;

  /** Of its address on LE: public or random. */
  String addressType = "00";

  /** What it authenticates with; without one it pairs. */
  Optional<String> linkKey = Optional.empty();

  private final Queue<Integer> outcomes = new ArrayDeque<>();
  private String capabilities = JUST_WORKS;
  private MockLink link;

  /** Its address follows from the label. */
  MockPeer(Transport radio, String label, Generation generation, Address target) {
    this.target = target;
    host = new MockHost(radio, label);
    address = host.command(READ_BD_ADDR, "").address();
    host.command(SET_EVENT_MASK, "ffffffffffffff3f");
    if (generation != Generation.PIN) {
      host.command(WRITE_SIMPLE_PAIRING_MODE, "01");
    }
    if (generation == Generation.SECURE_CONNECTIONS) {
      host.command(WRITE_SECURE_CONNECTIONS, "01");
    }
    followLinks();
    answerPairingQuestions();
  }

  MockLink connectClassic() {
    return linkAfter(() -> host.command(CREATE_CONNECTION, onAir(target) + "18cc 01 00 0000 00"));
  }

  /** From now on it connects on LE from a private address that nobody can resolve. */
  void hide() {
    address = new Address(0x4123_0000_0000L | (address.bits() & 0xFFFF_FFFFL));
    addressType = "01";
    host.command(LE_SET_RANDOM_ADDRESS, onAir(address));
  }

  /** As central. */
  MockLink connectLe() {
    String timing = "1800 2800 0000 f401 0000 0000";
    linkAfter(
        () ->
            host.command(
                LE_CREATE_CONNECTION, "1000 1000 00 00" + onAir(target) + addressType + timing));
    host.command(LE_SET_DATA_LENGTH, le16(link.handle) + "fb00 4808");
    return link;
  }

  /** As peripheral, once the target has been told to connect. */
  MockLink advertise() {
    return linkAfter(() -> host.command(LE_SET_ADVERTISING_ENABLE, "01"));
  }

  void disconnect() {
    host.command(DISCONNECT, le16(link.handle) + "13");
    link.awaitEnd();
  }

  /** Its controller gives it only this many data packets in all. Call it before connecting. */
  void readOnly(int packets) {
    host.command(SET_HOST_FLOW_CONTROL, "01");
    readUpTo(packets);
  }

  /** Raises the number that {@link #readOnly} set. */
  void readUpTo(int packets) {
    host.command(HOST_BUFFER_SIZE, "fd03 00" + le16(packets) + "0000");
  }

  /** Pairs on Classic, whatever key it has, and gives the HCI status. */
  int pair(String capabilities) {
    this.capabilities = capabilities;
    linkKey = Optional.empty();
    return authenticate();
  }

  int authenticate() {
    return outcomeOf(AUTHENTICATION_REQUESTED, "");
  }

  int encryptClassic(boolean on) {
    return outcomeOf(SET_CONNECTION_ENCRYPTION, on ? "01" : "00");
  }

  int encryptLe(String longTermKey) {
    return outcomeOf(LE_ENABLE_ENCRYPTION, zeros(10) + longTermKey);
  }

  /** From now on, an authentication never ends. */
  void stallAuthentication() {
    host.on(LINK_KEY_REQUEST, in -> {});
  }

  /** The status of the event that ends the procedure, or else why the link ended. */
  private int outcomeOf(int opcode, String parameters) {
    outcomes.clear();
    host.command(opcode, le16(link.handle) + parameters);
    host.until("the procedure ends", () -> !outcomes.isEmpty() || link.hasEnded());
    return outcomes.isEmpty() ? link.awaitEnd() : outcomes.remove();
  }

  private MockLink linkAfter(Runnable request) {
    link = null;
    request.run();
    host.until("the link is up", () -> link != null);
    return link;
  }

  private void followLinks() {
    host.on(CONNECTION_COMPLETE, in -> connected(in, Bearer.CLASSIC));
    host.on(
        LE_META,
        in -> {
          if (in.u8() == LE_CONNECTION_COMPLETE) {
            connected(in, Bearer.LE);
          }
        });
    host.on(DISCONNECTION_COMPLETE, in -> link.ended(in.rest()[3] & 0xFF));
    host.on(
        NUMBER_OF_COMPLETED_PACKETS,
        in -> {
          in.skip(3);
          link.completed(in.u16());
        });
    host.onData(packet -> link.received(packet));
  }

  private void connected(ByteReader in, Bearer bearer) {
    assertThat(in.u8()).as("the status of the connection").isZero();
    link = new MockLink(host, in.u16(), bearer);
  }

  private void answerPairingQuestions() {
    String peer = onAir(target);
    host.on(
        LINK_KEY_REQUEST,
        in ->
            linkKey.ifPresentOrElse(
                key -> host.post(LINK_KEY_REPLY, peer + key),
                () -> host.post(LINK_KEY_NEGATIVE_REPLY, peer)));
    host.on(PIN_CODE_REQUEST, in -> host.post(PIN_CODE_REPLY, peer + "04 30303030" + zeros(12)));
    host.on(IO_CAPABILITY_REQUEST, in -> host.post(IO_CAPABILITY_REPLY, peer + capabilities));
    host.on(USER_CONFIRMATION_REQUEST, in -> host.post(USER_CONFIRMATION_REPLY, peer));
    host.on(
        LINK_KEY_NOTIFICATION,
        in -> {
          in.skip(6);
          linkKey = Optional.of(Hex.of(in.bytes(16)));
        });
    host.on(AUTHENTICATION_COMPLETE, in -> outcomes.add(in.u8()));
    host.on(ENCRYPTION_CHANGE, in -> outcomes.add(in.u8()));
  }
}
