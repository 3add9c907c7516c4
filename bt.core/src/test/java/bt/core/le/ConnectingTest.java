package bt.core.le;

import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.le.LeLinks;
import bt.api.le.ScanReport;
import bt.core.bench.Taker;
import bt.core.device.LeBond;
import bt.core.l2cap.L2cap;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ConnectingTest extends LeBench {
  private static final int CREATE = 0x200D;
  private static final String PUBLIC_PEER = "00" + PEER_HEX;

  @BeforeEach
  void startLegacy() {
    start(0);
  }

  @Test
  void ahGivesTheSampleValue() {
    assertThat(new PrivateAddresses(SAMPLE_IRK).hash(0x708194)).isEqualTo(0x0DFBAA);
  }

  @Test
  void aBondedPhoneWithANewPrivateAddressIsTheSameDevice() {
    wish(List.of(listener));
    advertises("00", "01" + SAMPLE_PRIVATE_HEX, "");
    bench
        .peer()
        .bond(
            new LeBond(
                Optional.empty(), Optional.empty(), 16, false, true, Optional.of(SAMPLE_IRK)));
    var link = le.connect(PEER);
    advertises("00", "01" + SAMPLE_PRIVATE_HEX, "");
    assertThat(reports)
        .extracting(ScanReport::address)
        .containsExactly(Address.parse("70:81:94:0D:FB:AA"), PEER);
    assertThat(bench.commands(CREATE))
        .containsExactly(
            hex("6000 6000 00 01" + SAMPLE_PRIVATE_HEX + "00 1800 2800 0000 f401 0000 0000"));
    connected(true, "01" + SAMPLE_PRIVATE_HEX);
    assertThat(link.join().address()).isEqualTo(PEER);
  }

  @Test
  void aHeldLinkIsMadeAgainAndEndsAfterItsLastHolder() {
    Registration hold = le.hold(PEER, () -> true);
    connect();
    bench.advance(Duration.ofMinutes(1));
    bench.event(0x05, "00" + HANDLE_HEX + "08");
    connect();
    assertThat(bench.commands(CREATE)).hasSize(2);
    assertThat(bench.commands(0x0406)).isEmpty();
    hold.close();
    bench.advance(Duration.ofSeconds(5));
    assertThat(bench.commands(0x0406)).hasSize(1);
  }

  @Test
  void keyMissingStopsTheRetries() {
    le.hold(PEER, () -> true);
    connect();
    bench.controller.keyMissing(PEER);
    bench.event(0x05, "00" + HANDLE_HEX + "05");
    bench.advance(Duration.ofMinutes(1));
    advertises("00", PUBLIC_PEER, "");
    assertThat(bench.commands(CREATE)).hasSize(1);
    assertThat(le.describe()).containsEntry("scan", "off");
  }

  @Test
  void aDeviceThatDoesNotAnswerGivesWayToTheNext() {
    le.hold(PEER, () -> true);
    le.hold(new Address(1), () -> true);
    advertises("00", PUBLIC_PEER, "");
    advertises("00", "00 010000000000", "");
    bench.advance(LeConnector.TRY_LIMIT);
    assertThat(bench.commands(0x200E)).hasSize(1);
    bench.event(0x3E, "01 02 0000 00 00 000000000000 0000 0000 0000 00");
    assertThat(bench.commands(CREATE))
        .extracting(command -> command.substring(12, 24))
        .containsExactly(PEER_HEX, "010000000000");
  }

  @Test
  void aDeviceThatIsNeverHeardFailsInWords() {
    var link = le.connect(PEER);
    bench.advance(LeConnector.CONNECT_LIMIT);
    assertThat(failureOf(link)).hasMessageContaining("not heard advertising");
    assertThat(le.describe()).containsEntry("scan", "off");
  }

  @Test
  void asCentralWeGrantValidTimingAndRejectTheRest() {
    connected(true, PUBLIC_PEER);
    bench.frame(5, "12 01 0800 0600 0c00 0000 6400");
    bench.frame(5, "12 02 0800 0600 0c00 f301 6400");
    assertThat(bench.frames(5)).containsExactly(hex("13 01 0200 0000"), hex("13 02 0200 0100"));
    assertThat(bench.commands(0x2013))
        .containsExactly(hex(HANDLE_HEX + "0600 0c00 0000 6400 0000 0000"));
  }

  @Test
  void asPeripheralWeAskForTimingOverL2cap() {
    connected(false, PUBLIC_PEER);
    var result =
        le.tuner()
            .requestTiming(
                PEER, Duration.ofMillis(100), Duration.ofMillis(200), 4, Duration.ofSeconds(6));
    assertThat(bench.frames(5)).containsExactly(hex("12 01 0800 5000 a000 0400 5802"));
    bench.frame(5, "13 01 0200 0000");
    bench.event(0x3E, "03 00" + HANDLE_HEX + "7800 0400 5802");
    assertThat(result.join().interval()).isEqualTo(Duration.ofMillis(150));
  }

  @Test
  void dataLengthAndPhyAreUsedWhereTheControllerHasThem() {
    connected(true, PUBLIC_PEER);
    assertThat(bench.commands(0x2022)).isEmpty();
    assertThat(failureOf(le.tuner().requestPhy(PEER, LeLinks.Phy.LE_2M)))
        .hasMessage("the controller has no LE_2M");
    start(1 << 5 | 1 << 8);
    connected(true, PUBLIC_PEER);
    assertThat(bench.commands(0x2022)).containsExactly(hex(HANDLE_HEX + "fb00 4808"));
    bench.event(0x3E, "07" + HANDLE_HEX + "fb00 4808 fb00 4808");
    var result = le.tuner().requestPhy(PEER, LeLinks.Phy.LE_2M);
    assertThat(bench.commands(0x2032)).containsExactly(hex(HANDLE_HEX + "00 02 02 0000"));
    bench.event(0x3E, "0c 00" + HANDLE_HEX + "02 02");
    assertThat(result.join().phy()).isEqualTo(LeLinks.Phy.LE_2M);
    assertThat(result.join().dataLength()).isEqualTo(251);
  }

  @Test
  void aCancelledConnectStillEnds() {
    le.connect(PEER).cancel(false);
    bench.advance(LeConnector.CONNECT_LIMIT);
    assertThat(le.describe()).containsEntry("scan", "off");
  }

  @Test
  void aChannelThatWasClosedBeforeItsAnswerNeverOpens() {
    connected(true, PUBLIC_PEER);
    Taker taker = new Taker();
    bench.l2cap.connect(
        bench.links.all().get(0), new L2cap.LeService(0x80, 100, SecurityLevel.OPEN, taker));
    bench.frame(5, "06 09 0400 4000 0000");
    bench.frame(5, "15 01 0a00 4100 6400 6400 0100 0000");
    assertThat(taker.channel).isNull();
  }

  @Test
  void workStartsAgainOnlyIfItsLinkWasNeverEstablished() {
    var result = le.over(PEER, link -> link.during(new CompletableFuture<>()));
    connect();
    bench.event(0x05, "00" + HANDLE_HEX + "3e");
    bench.advance(LeConnector.RETRY_PAUSE);
    connect();
    assertThat(bench.commands(CREATE)).hasSize(2);
    bench.event(0x05, "00" + HANDLE_HEX + "13");
    assertThat(failureOf(result)).hasMessageContaining("remote user");
  }

  private void connect() {
    advertises("00", PUBLIC_PEER, "");
    connected(true, PUBLIC_PEER);
  }
}
