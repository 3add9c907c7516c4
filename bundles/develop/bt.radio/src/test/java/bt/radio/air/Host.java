package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import bt.radio.air.chip.Model;
import bt.testkit.Hex;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Pattern;

/**
 * A scripted host. Packets are hexadecimal; in them, H stands for this host's latest handle, P for
 * its peer's address, xx for any byte, and zN for N zero bytes.
 */
final class Host {
  final Controller chip;
  final Address own;
  final String address;
  String peer = "";
  String handle = "";
  private final Deque<HciPacket> unread = new ArrayDeque<>();

  Host(Air air, int number, String... options) {
    own = new Address(0x02BD_0000_0000L + number);
    address = Hex.of(ByteWriter.littleEndian().address(own).toArray());
    chip = air.plugIn(own, Model.parse(List.of(options)), unread::add);
  }

  /** Sends a command, given as its opcode and its parameters. */
  void send(int opcode, String parameters) {
    byte[] bytes = Hex.bytes(expand(parameters));
    ByteWriter packet = ByteWriter.littleEndian().u16(opcode).u8(bytes.length).bytes(bytes);
    chip.receive(new HciPacket(HciPacket.Type.COMMAND, packet.toArray()));
  }

  /** Expects Command Complete with these return parameters, and returns those after the status. */
  String complete(int opcode, String parameters, String results) {
    send(opcode, parameters);
    return event(0x0E, "01" + u16(opcode) + results).substring(8);
  }

  void ok(int opcode, String parameters) {
    complete(opcode, parameters, "00");
  }

  /** Expects Command Status. */
  void status(int opcode, String parameters, int status) {
    send(opcode, parameters);
    event(0x0F, "%02x01".formatted(status) + u16(opcode));
  }

  /** Expects the next packet to be this event, and returns its parameters. */
  String event(int code, String parameters) {
    String expected = expand(parameters);
    return next(HciPacket.Type.EVENT, "%02x%02x".formatted(code, expected.length() / 2) + expected)
        .substring(4);
  }

  void sendData(int flags, String data) {
    chip.receive(new HciPacket(HciPacket.Type.ACL, Hex.bytes(acl(flags, data))));
  }

  void data(int flags, String data) {
    next(HciPacket.Type.ACL, acl(flags, data));
  }

  void silent() {
    assertThat(unread).isEmpty();
  }

  /** Reads all that is waiting, and all that reading it brings. */
  List<HciPacket> drain() {
    List<HciPacket> packets = new ArrayList<>();
    while (!unread.isEmpty()) {
      packets.add(unread.remove());
      chip.taken(1);
    }
    return packets;
  }

  int backlog() {
    return unread.size();
  }

  static String u16(int value) {
    return "%02x%02x".formatted(value & 0xFF, value >> 8);
  }

  private String acl(int flags, String data) {
    String payload = expand(data);
    int number = ByteReader.littleEndian(Hex.bytes(handle)).u16();
    return u16(number | flags << 12) + u16(payload.length() / 2) + payload;
  }

  private String next(HciPacket.Type type, String expected) {
    assertThat(unread).as("awaiting " + expected).isNotEmpty();
    HciPacket packet = unread.remove();
    chip.taken(1);
    assertThat(packet.toString()).matches(type + " " + expected.replace('x', '.'));
    return Hex.of(packet.bytes());
  }

  private String expand(String text) {
    return Pattern.compile("z(\\d+)")
        .matcher(text)
        .replaceAll(zeros -> "00".repeat(Integer.parseInt(zeros.group(1))))
        .replace("H", handle)
        .replace("P", peer)
        .replace(" ", "");
  }
}
