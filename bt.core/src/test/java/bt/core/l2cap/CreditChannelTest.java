package bt.core.l2cap;

import static bt.core.bench.Bench.HANDLE;
import static bt.core.bench.Bench.LOCAL;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.core.bench.Bench;
import bt.core.bench.Taker;
import bt.core.link.Link;
import bt.core.link.LinkAddresses;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeTiming;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CreditChannelTest {
  private static final int SIGNALS = 5;

  /** PSM 0x80 from 0x0050, with an MTU of 100, frames of 23 bytes and two credits. */
  private static final String CONNECT = "14 01 0a00 8000 5000 6400 1700 0200";

  private final Taker taker = new Taker();
  private Bench bench;
  private Link link;

  @BeforeEach
  void connectLink(@TempDir Path home) {
    bench = new Bench(home);
    link =
        bench.links.openLe(
            PEER,
            HANDLE,
            false,
            new LinkAddresses(new LeAddress(LOCAL, false), new LeAddress(PEER, false)));
    bench.l2cap.listen(new L2cap.LeService(0x80, 300, SecurityLevel.OPEN, taker));
    bench.l2cap.listen(new L2cap.LeService(0x81, 300, SecurityLevel.ENCRYPTED, taker));
  }

  @Test
  void aPacketIsCutToThePeersFrameSizeAndWaitsForCredit() {
    bench.frame(SIGNALS, CONNECT);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("15 01 0a00 4000 2c01 f700 1000 0000"));
    taker.channel.send(new byte[50]);
    assertThat(bench.frames(0x50)).containsExactly("3200" + "00".repeat(21), "00".repeat(23));
    bench.frame(SIGNALS, "16 02 0400 5000 0100");
    assertThat(bench.frames(0x50)).containsExactly("00".repeat(6));
  }

  @Test
  void framesAreJoinedAndCreditReturnsOnlyAsPacketsAreTaken() {
    open();
    bench.frame(0x40, "0300 01");
    bench.frame(0x40, "0203");
    for (int i = 0; i < 10; i++) {
      bench.frame(0x40, "0100 ff");
    }
    assertThat(taker.packets).hasSize(11).startsWith("010203");
    assertThat(bench.frames(SIGNALS)).isEmpty();
    for (int i = 0; i < 3; i++) {
      taker.channel.consumed();
    }
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("16 01 0400 4000 0400"));
  }

  @Test
  void aPeerThatSendsWithoutCreditIsDisconnected() {
    open();
    for (int i = 0; i <= CreditChannel.WINDOW; i++) {
      bench.frame(0x40, "0100 ff");
    }
    assertThat(taker.packets).hasSize(CreditChannel.WINDOW);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("06 01 0400 5000 4000"));
  }

  @ParameterizedTest
  @CsvSource({"64, 2d01 00", "64, 0100 0000", "64, 01", "5, 16 02 0400 5000 ffff"})
  void aBrokenRuleEndsTheChannel(int channelId, String payload) {
    open();
    bench.frame(channelId, payload);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("06 01 0400 5000 4000"));
  }

  @ParameterizedTest
  @CsvSource({
    "8200 5000 6400 1700, 0200",
    "8100 5000 6400 1700, 0500",
    "8000 8000 6400 1700, 0900",
    "8000 5000 1600 1700, 0b00"
  })
  void refusesWithTheReason(String request, String result) {
    bench.frame(SIGNALS, "14 01 0a00" + request + "0200");
    assertThat(bench.frames(SIGNALS))
        .containsExactly(hex("15 01 0a00 0000 0000 0000 0000" + result));
  }

  @Test
  void weCanOpenOne() {
    var result =
        bench.l2cap.connect(link, new L2cap.LeService(0x25, 512, SecurityLevel.OPEN, taker));
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("14 01 0a00 2500 4000 0002 f700 1000"));
    bench.frame(SIGNALS, "15 01 0a00 4100 8000 4000 0100 0000");
    assertThat(result.join().mtu()).isEqualTo(128);
  }

  @Test
  void anOpenChannelDoesNotHoldTheAcceptorOfWhoOpenedIt() {
    var service = new L2cap.LeService(0x25, 512, SecurityLevel.OPEN, open -> taker.opened(open));
    WeakReference<Object> acceptor = new WeakReference<>(service.acceptor());
    bench.l2cap.connect(link, service);
    service = null;
    bench.frame(SIGNALS, "15 01 0a00 4100 8000 4000 0100 0000");

    Await.until(
        "it is collected",
        () -> {
          System.gc();
          return acceptor.refersTo(null);
        });
    assertThat(taker.channel.mtu()).isEqualTo(128);
  }

  @Test
  void aPeripheralRejectsARequestForNewTiming() {
    bench.frame(SIGNALS, "12 01 0800 0600 0c00 0000 6400");
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("01 01 0200 0000"));
  }

  @Test
  void closingWaitsForASlowReader() {
    open();
    taker.channel.send(new byte[50]);
    taker.channel.close();
    bench.advance(Duration.ofSeconds(19));
    bench.frame(SIGNALS, "16 02 0400 5000 0100");
    assertThat(bench.frames(0x50)).hasSize(3);
    assertThat(bench.frames(SIGNALS)).containsExactly(hex("06 01 0400 5000 4000"));
  }

  @Test
  void anAcceptanceThatNamesAFixedChannelFailsWithoutAWordToIt() {
    var result =
        bench.l2cap.connect(link, new L2cap.LeService(0x25, 512, SecurityLevel.OPEN, taker));
    bench.frames(SIGNALS);
    bench.frame(SIGNALS, "15 01 0a00 0400 8000 4000 0100 0000");
    assertThat(Bench.failureOf(result)).hasMessageEndingWith("invalid values");
    assertThat(bench.frames(SIGNALS)).isEmpty();
  }

  @Test
  void unansweredRequestsMeetALimit() {
    LeTiming timing = LeTiming.read(ByteReader.littleEndian(Hex.bytes("0600 0c00 0000 6400")));
    for (int i = 0; i < Signaller.PENDING_LIMIT; i++) {
      assertThat(bench.l2cap.requestTiming(link, timing)).isNotDone();
    }
    assertThat(Bench.failureOf(bench.l2cap.requestTiming(link, timing)).reason())
        .isEqualTo(BluetoothException.Reason.BUSY);
  }

  private void open() {
    bench.frame(SIGNALS, CONNECT);
    bench.frames(SIGNALS);
  }
}
