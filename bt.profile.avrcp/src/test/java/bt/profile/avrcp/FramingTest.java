package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.media.NowPlaying;
import bt.api.media.Track;
import bt.api.profile.Channel;
import bt.testkit.FakeProfileContext;
import bt.testkit.Hex;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** AVCTP and AV/C, below AVRCP's own commands. */
class FramingTest extends Bench {
  private FakeProfileContext target;

  @BeforeEach
  void start() {
    target = startTarget();
    stack.addService(NowPlaying.class, player);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "another profile gets IPID,  30 1234 01ff30,              33 1234",
    "UNIT INFO,                  10 110e 01ff30 ffffffffff,   12 110e 0cff30 0748ffffff",
    "SUBUNIT INFO,               20 110e 01ff31 07ffffffff,   22 110e 0cff31 0748ffffff",
    "SUBUNIT INFO's next page,   20 110e 01ff31 17ffffffff,   22 110e 0cff31 17ffffffff",
    "another opcode,             40 110e 00ffb2 70,           42 110e 08ffb2 70",
    "another company,            40 110e 014800 00a0b1 1000,  42 110e 084800 00a0b1 1000",
    "another subunit,            40 110e 00207c 4400,         42 110e 08207c 4400",
    "a key that we lack,         50 110e 00487c 4a00,         52 110e 08487c 4a00",
    "an unknown PDU,    60 110e 014800 001958 ff000000,       62 110e 0a4800 001958 ff000001 00",
    "a wrong type,      60 110e 004800 001958 30000000,       62 110e 0a4800 001958 30000001 00",
    "a wrong length,    60 110e 014800 001958 10000002 03,    62 110e 0a4800 001958 10000001 02",
    "a short parameter, 60 110e 034800 001958 31000001 01,    62 110e 0a4800 001958 31000001 02",
    "a bad capability,  60 110e 014800 001958 10000001 07,    62 110e 0a4800 001958 10000001 01",
    "the companies,     70 110e 014800 001958 10000001 02,    72 110e 0c4800 001958 10000005 0201001958",
    "the character set, 70 110e 004800 001958 17000003 01006a, 72 110e 094800 001958 17000000",
    "the battery,       70 110e 004800 001958 18000001 00,    72 110e 094800 001958 18000000",
    "no character set,  70 110e 004800 001958 17000001 00,    72 110e 0a4800 001958 17000001 01",
    "too few of them,   70 110e 004800 001958 17000003 02006a, 72 110e 0a4800 001958 17000001 02",
    "a reserved charge, 70 110e 004800 001958 18000001 05,    72 110e 0a4800 001958 18000001 01",
  })
  void answers(String what, String command, String response) {
    assertThat(open().exchange(command)).as(what).isEqualTo(hex(response));
  }

  @Test
  void joinsAFragmentedCommand() {
    Remote car = open();
    car.send("14 03 110e 01ff");
    car.send("18 30ffff");
    assertThat(car.exchange("1c ffffff")).isEqualTo(hex("12 110e 0cff30 0748ffffff"));
  }

  @Test
  void fragmentsAResponseForASmallMtu() {
    String title = "t".repeat(100);
    player.play(Track.titled(title));
    Remote car = new Remote(peer.open(PSM, 48));
    car.send(pdu(1, STATUS, 0x20, "0000000000000000 00"));
    String frame = pdu(1, STABLE, 0x20, "01" + attribute(1, title)).substring(6);
    assertThat(car.response()).isEqualTo("1603110e" + frame.substring(0, 88));
    assertThat(car.response()).isEqualTo("1a" + frame.substring(88, 182));
    assertThat(car.response()).isEqualTo("1e" + frame.substring(182));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "10 11",
        "10 110e 01",
        "10 110e 05ff30",
        "10 110e 0cff30",
        "11 110e 01ff30",
        "10 110e 00487c",
        "1c 00",
        "14 01 110e 01",
        "14 02 110e 01, 2c ff30",
        "14 03 110e 01, 1c ff30",
        "14 02 110e 01, 18 ff30"
      })
  void dropsAndCountsWhatIsMalformedAndRunsOn(String packets) {
    Remote car = open();
    Stream.of(packets.split(",")).forEach(car::send);
    assertThat(car.hasResponse()).isFalse();
    assertThat(stack.counter("malformed")).isEqualTo(1);
    assertThat(car.exchange("10 110e 01ff30 ffffffffff")).startsWith("12110e0c");
  }

  @Test
  void limitsTheSizeOfAFragmentedMessage() {
    Remote car = open();
    car.send("14 02 110e" + "00".repeat(600));
    car.send("1c" + "00".repeat(600));
    assertThat(stack.counter("malformed")).isEqualTo(1);
  }

  @Test
  void dropsResponsesWholeWhenThePeerAsksFasterThanItReads() {
    Remote car = open();
    car.channel.stall();
    for (int i = 0; i < Channel.QUEUE_LIMIT + 5; i++) {
      car.send(pdu(1, STATUS, 0x30, ""));
    }
    assertThat(stack.counter("dropped")).isEqualTo(5);
  }

  @Test
  void survivesDamagedPacketsInBothDirections() {
    startController();
    player.play(SONG);
    Remote car = open();
    List<String> seeds =
        List.of(
            pdu(0, STABLE, 0x10, "03 03 01 02 0d"),
            pdu(0, INTERIM, 0x31, "01 01"),
            pdu(0, INTERIM, 0x31, SOME_TRACK),
            pdu(0, CHANGED, 0x31, "0d 20"),
            pdu(0, STABLE, 0x20, "02" + attribute(1, "a") + attribute(7, "12")),
            pdu(0, STATUS, 0x20, "0000000000000000 01 00000001"),
            pdu(0, NOTIFY, 0x31, "05 00000001"),
            pdu(0, CONTROL, 0x50, "10"),
            "00110e00487c4400");
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      byte[] packet = Hex.bytes(seeds.get(random.nextInt(seeds.size())));
      packet[0] |= (byte) (random.nextInt(16) << 4);
      if (random.nextBoolean()) {
        packet[random.nextInt(packet.length)] = (byte) random.nextInt();
      }
      car.channel.receive(Arrays.copyOf(packet, packet.length - random.nextInt(5) / 3));
      car.channel.takeAll();
      advanceMillis(5);
    }
    assertThat(stack.counter("malformed")).isPositive();
    assertThat(target.isConnected(ADDRESS)).isTrue();
    assertThat(car.title()).isEqualTo("Harbour");
  }
}
