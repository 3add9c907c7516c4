package bt.core.l2cap;

import static bt.core.bench.Bench.HANDLE;
import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.KEY_HEX;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.SecurityLevel;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.core.bench.Bench;
import bt.core.bench.ScriptedController;
import bt.core.bench.Taker;
import bt.core.device.LinkKey;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicChannelTest {
  private static final int SIGNALS = 1;
  private static final String CONNECT = "02 01 0400 1900 7000";
  private static final String OUR_CONFIG_ACCEPTED = "05 01 0600 4000 0000 0000";

  private final Taker taker = new Taker();
  private final L2cap.Service service =
      new L2cap.Service(0x19, 1000, SecurityLevel.ENCRYPTED, taker);
  private Bench bench;

  @BeforeEach
  void listen(@TempDir Path home) {
    bench = new Bench(home);
    bench.l2cap.listen(service);
  }

  @Test
  void anOmittedMtuOptionMeans672() {
    bench.acceptEncryptedLink();
    bench.frame(SIGNALS, CONNECT);
    assertThat(bench.frames(SIGNALS))
        .containsExactly(
            hex("03 01 0800 4000 7000 0000 0000"), hex("04 01 0800 7000 0000 0102 e803"));
    bench.frame(SIGNALS, "04 02 0400 4000 0000" + OUR_CONFIG_ACCEPTED);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("05 02 0600 7000 0000 0000"));
    assertThat(taker.channel.mtu()).isEqualTo(672);
  }

  @Test
  void dataInTheSameReadAsThePacketThatOpensItsChannelIsNotLost() {
    connect();
    bench.chip.frame(HANDLE, SIGNALS, "04 02 0400 4000 0000");
    bench.chip.frame(HANDLE, 0x40, "01");
    bench.chip.frame(HANDLE, SIGNALS, OUR_CONFIG_ACCEPTED);
    bench.chip.frame(HANDLE, 0x40, "02");
    bench.settle();
    assertThat(taker.packets).containsExactly("01", "02");
  }

  @Test
  void dataInTheSameReadAsThePacketThatOpensItsLinkIsNotLost() {
    bench.event(0x04, PEER_HEX + "040424 01");
    bench.chip.event(0x03, "00" + HANDLE_HEX + PEER_HEX + "01 00");
    bench.chip.frame(HANDLE, SIGNALS, "08 07 0200 abcd");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("09 07 0200 abcd"));
  }

  @Test
  void aStrangerGetsNoProfileChannel() {
    bench.acceptLink();
    bench.frame(SIGNALS, CONNECT);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("03 01 0800 0000 7000 0300 0000"));
  }

  @Test
  void aBondedDeviceWaitsForEncryption() {
    bench.peer().bond(new LinkKey(Hex.bytes(KEY_HEX), 4));
    bench.acceptLink();
    bench.frame(SIGNALS, CONNECT);
    bench.frame(0x40, "01");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("03 01 0800 4000 7000 0100 0100"));
    bench.event(0x06, "00" + HANDLE_HEX);
    assertThat(bench.commands(0x0413)).containsExactly(HANDLE_HEX + "01");
    bench.event(0x08, "00" + HANDLE_HEX + "01");
    assertThat(bench.frames(SIGNALS)).startsWith(hex("03 01 0800 4000 7000 0000 0000"));
    bench.frame(SIGNALS, "04 02 0400 4000 0000" + OUR_CONFIG_ACCEPTED);
    assertThat(taker.channel).isNotNull();
    assertThat(taker.packets).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "02 05 0400 1b00 7100, 03 05 0800 0000 7100 0200 0000", // Nobody listens.
    "02 05 0400 1900 0100, 03 05 0800 0000 0100 0600 0000", // The source is a fixed channel.
    "02 05 0400 1900 7000, 03 05 0800 0000 7000 0700 0000", // The source is taken.
    "02 05 0200 1900,      01 05 0200 0000",
    "02 05 4000 1900 7100, 01 05 0200 0000",
    "7f 05 0000,           01 05 0200 0000",
    "04 05 0400 5500 0000, 01 05 0600 0200 5500 0000",
    "06 05 0400 5500 7000, 01 05 0600 0200 5500 7000",
    "0a 05 0200 0200,      0b 05 0800 0200 0000 a8000000",
    "0a 05 0200 0300,      0b 05 0c00 0300 0000 0200000000000000",
    "0a 05 0200 0100,      0b 05 0400 0100 0100",
    "04 05 0800 4000 0000 0102 2f00, 05 05 0a00 7000 0000 0100 0102 3000", // An MTU of 47.
    "04 05 0f00 4000 0000 0409 030000000000000000, 05 05 1100 7000 0000 0100 0409 000000000000000000",
    "04 05 0700 4000 0000 7001 aa, 05 05 0900 7000 0000 0300 7001 aa",
    "04 05 0700 4000 0000 f001 aa, 05 05 0600 7000 0000 0000", // Only a hint.
    "04 05 0700 4000 0000 0105 aa, 05 05 0600 7000 0000 0200",
    "04 05 0800 4000 0000 0302 0002, 05 05 0600 7000 0000 0200", // A flow specification cut short.
  })
  void answersAsTheSpecificationSays(String request, String response) {
    connect();
    bench.frame(SIGNALS, request);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex(response));
  }

  @Test
  void optionsMayComeInSeveralRequests() {
    connect();
    bench.frame(SIGNALS, "04 02 0800 4000 0100 0102 7f03" + OUR_CONFIG_ACCEPTED);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("05 02 0600 7000 0100 0000"));
    assertThat(taker.channel).isNull();
    bench.frame(SIGNALS, "04 03 0800 4000 0000 0202 ffff");
    assertThat(taker.channel.mtu()).isEqualTo(895);
  }

  @Test
  void aConfigurationThatNeverEndsTimesOut() {
    connect();
    bench.frame(SIGNALS, OUR_CONFIG_ACCEPTED);
    bench.advance(ClassicChannel.CONFIGURATION_LIMIT);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("06 02 0400 7000 4000"));
  }

  @Test
  void aPendingConnectionTimesOutLater() {
    bench.acceptEncryptedLink();
    var result = bench.l2cap.connect(PEER, service);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("02 01 0400 1900 4000"));
    bench.frame(SIGNALS, "03 01 0800 0000 4000 0100 0200");
    bench.advance(Signaller.RESPONSE_LIMIT);
    assertThat(result).isNotDone();
    bench.advance(Signaller.EXTENDED_LIMIT);
    assertThat(failureOf(result).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
  }

  @Test
  void aRefusalIsToldInWords() {
    bench.acceptEncryptedLink();
    var result = bench.l2cap.connect(PEER, service);
    bench.frame(SIGNALS, "03 01 0800 0000 4000 0300 0000");
    assertThat(failureOf(result)).hasMessage("the device refused the channel: security block");
  }

  @Test
  void aPacketOverOurMtuIsDroppedAndCounted() {
    open();
    bench.frame(0x40, "00".repeat(1001));
    bench.frame(0x41, "00");
    bench.frame(SIGNALS, "02");
    assertThat(taker.packets).isEmpty();
    assertThat(bench.counters.snapshot())
        .containsOnlyKeys("l2cap.over-mtu", "l2cap.no-channel", "l2cap.malformed");
  }

  @Test
  void closingLetsQueuedMediaGoFirst() {
    open();
    for (int i = 0; i < 20; i++) {
      taker.channel.send(new byte[] {(byte) i}, Channel.Priority.MEDIA, () -> {});
    }
    taker.channel.close();
    assertThat(bench.frames(0x70)).hasSize(20);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("06 02 0400 7000 4000"));
    bench.frame(SIGNALS, "07 02 0400 7000 4000");
    assertThat(taker.closedBecause).isEqualTo("closed by this side");
  }

  @Test
  void aLostLinkClosesItsChannels() {
    open();
    bench.event(0x05, "00" + HANDLE_HEX + "08");
    assertThat(taker.closedBecause).isEqualTo("the link ended: connection timeout (0x08)");
  }

  @Test
  void aLinkIsDroppedOnlyWhenNoChannelUsesIt() {
    open();
    bench.advance(Duration.ofMinutes(1));
    assertThat(bench.commands(0x0406)).isEmpty();
    bench.frame(SIGNALS, "06 09 0400 4000 7000");
    bench.advance(Duration.ofSeconds(30));
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "13");
  }

  @Test
  void aFloodOfChannelsMeetsALimit() {
    bench.acceptEncryptedLink();
    for (int i = 0; i <= L2capLink.CHANNEL_LIMIT; i++) {
      bench.frame(SIGNALS, "02 01 0400 1900" + ScriptedController.u16(0x100 + i));
    }
    assertThat(bench.frames(SIGNALS)).endsWith(hex("03 01 0800 0000 2001 0400 0000"));
  }

  @Test
  void randomSignalsNeverStopTheLink() {
    open();
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      byte[] data = new byte[random.nextInt(14)];
      random.nextBytes(data);
      if (data.length > 1 && random.nextBoolean()) {
        data[0] = 0x40;
        data[1] = 0;
      }
      bench.frame(
          SIGNALS,
          Hex.of(
              ByteWriter.littleEndian()
                  .u8(random.nextInt(12))
                  .u8(random.nextInt(4))
                  .u16(data.length)
                  .bytes(data)
                  .toArray()));
    }
    bench.frames(SIGNALS);
    bench.frame(SIGNALS, "08 07 0000");
    assertThat(bench.frames(SIGNALS)).containsExactly("09070000");
  }

  @Test
  void aPeerCannotKeepAConnectionPendingForEver() {
    bench.acceptEncryptedLink();
    var result = bench.l2cap.connect(PEER, service);
    for (int i = 0; i < 2; i++) {
      bench.frame(SIGNALS, "03 01 0800 0000 4000 0100 0200");
      bench.advance(Signaller.EXTENDED_LIMIT.dividedBy(2));
    }
    assertThat(failureOf(result).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
  }

  @Test
  void nothingPassesBetweenTheEndOfEncryptionAndTheEndOfTheLink() {
    open();
    bench.event(0x08, "00" + HANDLE_HEX + "00");
    bench.frame(0x40, "01");
    taker.channel.send(new byte[] {2});
    assertThat(taker.packets).isEmpty();
    assertThat(bench.frames(0x70)).isEmpty();
  }

  @Test
  void mediaEndsSniffMode() {
    open();
    bench.event(0x14, "00" + HANDLE_HEX + "02 2003");
    taker.channel.send(new byte[1]);
    assertThat(bench.commands(0x0804)).isEmpty();
    taker.channel.send(new byte[1], Channel.Priority.MEDIA, () -> {});
    taker.channel.send(new byte[1], Channel.Priority.MEDIA, () -> {});
    assertThat(bench.commands(0x0804)).containsExactly(HANDLE_HEX);
  }

  @Test
  void channelsThatThePeerWithdrawsLeaveNoRequestsBehind() {
    bench.acceptEncryptedLink().use();
    int timers = bench.clock.pending();
    for (int i = 0; i < 300; i++) {
      openAndWithdraw(i);
    }
    assertThat(bench.clock.pending()).isLessThanOrEqualTo(timers);
  }

  @Test
  void withdrawnRequestsCannotPileUpWhileEncryptionIsAwaited() {
    bench.peer().bond(new LinkKey(Hex.bytes(KEY_HEX), 4));
    bench.acceptLink();
    for (int i = 0; i < L2capLink.CHANNEL_LIMIT; i++) {
      openAndWithdraw(i);
    }
    bench.frame(SIGNALS, CONNECT);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("03 01 0800 0000 7000 0400 0000"));
    bench.event(0x06, "00" + HANDLE_HEX);
    bench.event(0x08, "00" + HANDLE_HEX + "01");
    bench.frame(SIGNALS, CONNECT);
    assertThat(bench.frames(SIGNALS)).startsWith(hex("03 01 0800 6000 7000 0000 0000"));
  }

  @Test
  void aLinkLostDuringConfigurationLeavesNoTimer() {
    connect();
    bench.event(0x05, "00" + HANDLE_HEX + "08");
    // The request for the device's name has a shorter limit than any of L2CAP's.
    bench.advance(Signaller.RESPONSE_LIMIT.minusSeconds(1));
    assertThat(bench.clock.pending()).isZero();
  }

  @Test
  void anOpenChannelsMtuCannotShrink() {
    open();
    bench.frame(SIGNALS, "04 03 0800 4000 0000 0102 3000");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("05 03 0a00 7000 0000 0100 0102 a002"));
    bench.frame(SIGNALS, "04 04 0800 4000 0000 0102 0004");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("05 04 0a00 7000 0000 0000 0102 0004"));
    assertThat(taker.channel.mtu()).isEqualTo(672);
  }

  @Test
  void anOversizedPacketsRejectNamesItsFirstRequest() {
    connect();
    bench.frame(SIGNALS, "09 06 0000" + "08 07 a002" + "00".repeat(672));
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("01 07 0400 0100 a002"));
  }

  private void openAndWithdraw(int round) {
    bench.frame(
        SIGNALS, CONNECT + "06 02 0400" + ScriptedController.u16(0x40 + round % 64) + "7000");
    assertThat(bench.frames(SIGNALS)).last().asString().startsWith("07");
  }

  private void connect() {
    bench.acceptEncryptedLink();
    bench.frame(SIGNALS, CONNECT);
    bench.frames(SIGNALS);
  }

  private void open() {
    connect();
    bench.frame(SIGNALS, "04 02 0400 4000 0000" + OUR_CONFIG_ACCEPTED);
    bench.frames(SIGNALS);
  }
}
