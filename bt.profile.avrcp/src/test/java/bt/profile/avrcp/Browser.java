package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.hex;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.FakeChannel;
import bt.testkit.Hex;

/** The far end of a browsing channel, spelled like {@link Remote}. */
final class Browser {
  static final int PSM = 0x1B;
  static final String FEATURES = "0000000000b7010c0a00000000000000";
  static final String SEVEN_IDS =
      "07 00000001 00000002 00000003 00000004 00000005 00000006 00000007";

  final FakeChannel channel;

  Browser(FakeChannel channel) {
    this.channel = channel;
  }

  static String player(int id, int state, String name) {
    return item(1, "%04x 01 00000000 %02x %s %s".formatted(id, state, FEATURES, text(name)));
  }

  static String element(long uid, String name, String... attributes) {
    return item(
        3,
        "%016x 00 %s %02x %s"
            .formatted(uid, text(name), attributes.length, String.join("", attributes)));
  }

  static String page(int uidCounter, String... items) {
    return hex("04 %04x %04x %s".formatted(uidCounter, items.length, String.join("", items)));
  }

  static String item(int type, String body) {
    return "%02x".formatted(type) + counted(body);
  }

  /** Sends a command, and gives the parameters of its answer. */
  String ask(int id, String parameters) {
    String answer = exchange("50 110e %02x %s".formatted(id, counted(parameters)));
    assertThat(answer).isEqualTo("52110e%02x%s".formatted(id, counted(answer.substring(12))));
    return answer.substring(12);
  }

  String exchange(String packet) {
    channel.receive(packet);
    return channel.takeHex();
  }

  /** Takes the next command, which must be this GetFolderItems, and gives its label. */
  int expectListing(int scope, int first, int last) {
    String command = channel.takeHex();
    String parameters =
        "%02x %08x %08x %s".formatted(scope, first, last, scope == 0 ? "00" : SEVEN_IDS);
    assertThat(command.substring(1)).isEqualTo("0110e71" + counted(parameters));
    return Character.digit(command.charAt(0), 16);
  }

  /** Takes the next command, which must be SetBrowsedPlayer, and answers it. */
  void beBrowsed(int player, String parameters) {
    String command = channel.takeHex();
    assertThat(command.substring(1)).isEqualTo("0110e700002%04x".formatted(player));
    channel.receive("%c2 110e 70 %s".formatted(command.charAt(0), counted(parameters)));
  }

  void answer(int label, String parameters) {
    channel.receive("%x2 110e 71 %s".formatted(label, counted(parameters)));
  }

  /** Answers a request for all of a list from this index on. */
  void list(int scope, int first, String parameters) {
    answer(expectListing(scope, first, 9999), parameters);
  }

  private static String text(String text) {
    return "006a" + counted(Hex.of(text.getBytes(UTF_8)));
  }

  private static String counted(String bytes) {
    return "%04x%s".formatted(hex(bytes).length() / 2, hex(bytes));
  }
}
