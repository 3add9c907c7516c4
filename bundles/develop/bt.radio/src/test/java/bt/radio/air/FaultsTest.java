package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.radio.ControllerFaults.Place;
import bt.radio.air.fault.Faults;
import bt.radio.air.fault.FaultyLine;
import bt.testkit.Hex;
import java.math.BigInteger;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;

class FaultsTest extends LeHosts {
  private static final int START = 0b10;
  private static final int CONTINUATION = 0b01;
  private static final int COMPLETED = 0x13;
  private static final int READ_ADDRESS = 0x1009;

  @Test
  void aDroppedFrameIsLostWhole_andItsBuffersComeBack() {
    connect();
    List<String> arrived = sendFramesLosingAThird(7);
    assertThat(arrived.size() / 2).isBetween(180, 220);
    for (int i = 0; i < arrived.size(); i += 2) {
      assertThat(arrived.get(i + 1)).isEqualTo(arrived.get(i).replaceFirst("^aa", "bb"));
    }
    assertThat(air.faultsOf(a.own).describe())
        .extractingByKey("air", InstanceOfAssertFactories.MAP)
        .containsEntry("dropped", 300L - arrived.size() / 2);
    b.sendData(START, "01");
    a.data(START, "01");
    b.drain();
  }

  @Test
  void theSeedDecidesWhichFramesAreLost() {
    connect();
    assertThat(sendFramesLosingAThird(7))
        .isEqualTo(sendFramesLosingAThird(7))
        .isNotEqualTo(sendFramesLosingAThird(8));
  }

  @Test
  void corruptionOnTheAirFlipsOneBitOfTheData() {
    connectLe();
    change(a, faults -> faults.corrupt(Place.AIR, 1));
    for (int i = 0; i < 20; i++) {
      a.sendData(0, "z20");
      a.drain();
      assertThat(new BigInteger(dataAt(b).get(0), 16).bitCount()).isOne();
    }
  }

  @Test
  void delayedDataKeepsItsOrderAndItsSpacing() {
    connect();
    change(a, faults -> faults.delay(Place.AIR, Duration.ofMillis(100)));
    a.sendData(START, "01");
    pass(30);
    a.sendData(START, "02");
    pass(69);
    b.silent();
    pass(1);
    assertThat(dataAt(b)).containsExactly("01");
    pass(30);
    assertThat(dataAt(b)).containsExactly("02");
    a.drain();
  }

  @Test
  void stalledDataStaysInItsBuffers() {
    connect();
    change(a, faults -> faults.stall(Place.AIR, true));
    a.sendData(START, "01");
    a.sendData(START, "02");
    pass(60_000);
    nothingElseWasSaid();
    change(a, faults -> faults.stall(Place.AIR, false));
    assertThat(dataAt(b)).containsExactly("01", "02");
    a.event(COMPLETED, "01 H 0200");
  }

  @Test
  void aLimitedRateIsSharedByAllLinks_andEndsWhenItIsCleared() {
    connect();
    String classic = a.handle;
    connectLe();
    change(a, faults -> faults.limitAirRate(1000));
    for (String handle : List.of(a.handle, classic)) {
      a.handle = handle;
      for (int i = 0; i < 4; i++) {
        a.sendData(0, "z20");
      }
    }
    pass(99);
    assertThat(dataAt(b)).hasSize(4);
    pass(1);
    assertThat(dataAt(b)).hasSize(1);
    change(a, Faults::clear);
    assertThat(dataAt(b)).hasSize(3);
    a.drain();
  }

  @Test
  void aLostCommandIsNotRun_andALostReplyCostsNoCredit() {
    change(a, faults -> faults.drop(Place.HCI, 1));
    a.send(0x0C24, "111111");
    change(a, Faults::clear);
    a.complete(0x0C23, "", "00 000000");

    change(a, faults -> faults.stall(Place.HCI, true));
    a.send(0x0C24, "222222");
    change(a, faults -> faults.drop(Place.HCI, 1));
    change(a, faults -> faults.stall(Place.HCI, false));
    change(a, Faults::clear);
    a.complete(0x0C23, "", "00 222222");
  }

  @Test
  void corruptionOnTheLineFlipsOneBitOfAPacket() {
    change(a, faults -> faults.corrupt(Place.HCI, 1));
    air.hardwareError(a.own, 0);
    BigInteger heard = new BigInteger(1, a.drain().get(0).bytes());
    assertThat(heard.xor(BigInteger.valueOf(0x100100)).bitCount()).isOne();
  }

  @Test
  void aDelayOnTheLineCountsInEachDirection() {
    change(a, faults -> faults.delay(Place.HCI, Duration.ofMillis(50)));
    a.send(READ_ADDRESS, "");
    pass(99);
    a.silent();
    pass(1);
    a.event(0x0E, "01 0910 00" + a.address);
  }

  @Test
  void aStalledLineAnswersNotEvenReset_andHoldsOnlySoMuch() {
    change(a, faults -> faults.stall(Place.HCI, true));
    for (int i = 0; i < 2 * FaultyLine.LIMIT; i++) {
      a.send(0x0C03, "");
    }
    pass(60_000);
    a.silent();
    change(a, Faults::clear);
    assertThat(a.drain()).hasSize(FaultyLine.LIMIT);
  }

  @Test
  void outOfRangeLinksTimeOutAndPagesFail() {
    connect();
    change(b, faults -> faults.setInRange(false));
    a.event(0x05, "00 H 08");
    b.event(0x05, "00 H 08");
    a.ok(0x0C1A, "02");
    for (Host host : List.of(a, b)) {
      host.status(0x0405, CREATE_CONNECTION, 0);
      pass(5120);
      host.event(0x03, "04 0000 P 01 00");
    }
    a.status(0x0405, CREATE_CONNECTION, 0);
    change(b, faults -> faults.setInRange(true));
    b.event(0x04, "P 000000 01");
  }

  @Test
  void anAdvertiserIsHeardAndReachedOnlyInRange() {
    change(b, faults -> faults.setInRange(false));
    b.ok(0x200A, "01");
    a.ok(0x200C, "01 01");
    pass(5000);
    a.silent();
    change(b, faults -> faults.setInRange(true));
    a.event(0x3E, "02 01 00 00 P 00 ce");
    change(b, faults -> faults.setInRange(false));
    a.status(0x200D, LEGACY_CREATE, 0);
    a.silent();
    change(b, faults -> faults.setInRange(true));
    leConnected();
  }

  @Test
  void aTestReceiverMissesWhatIsSentOutOfRange() {
    b.ok(0x201D, "00");
    a.ok(0x201E, "00 ff 00");
    for (boolean inRange : List.of(true, false, true)) {
      change(a, faults -> faults.setInRange(inRange));
      pass(100);
    }
    b.complete(0x201F, "", "00" + Host.u16(80));
  }

  @Test
  void anUnpluggedControllerLeavesNoTimer() {
    connect();
    change(a, faults -> faults.delay(Place.AIR, Duration.ofSeconds(1)));
    a.sendData(START, "01");
    change(a, faults -> faults.delay(Place.HCI, Duration.ofSeconds(1)));
    a.send(READ_ADDRESS, "");
    a.chip.unplug();
    b.event(0x05, "00 H 08");
    assertThat(clock.pending()).isZero();
  }

  /** Sends 300 numbered frames of two packets each, and gives the packets that arrive. */
  private List<String> sendFramesLosingAThird(long seed) {
    change(a, faults -> faults.drop(Place.AIR, 1.0 / 3));
    change(a, faults -> faults.seed(seed));
    List<String> arrived = new ArrayList<>();
    for (int i = 0; i < 300; i++) {
      a.sendData(START, "aa" + Host.u16(i));
      a.event(COMPLETED, "01 H 0100");
      a.sendData(CONTINUATION, "bb" + Host.u16(i));
      a.event(COMPLETED, "01 H 0100");
      arrived.addAll(dataAt(b));
    }
    return arrived;
  }

  private void change(Host host, Consumer<Faults> change) {
    air.changeFaults(host.own, change);
  }

  private static List<String> dataAt(Host host) {
    return host.drain().stream().map(packet -> Hex.of(packet.bytes()).substring(8)).toList();
  }
}
