package bt.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.ByteReader;
import bt.api.radio.ControllerFaults;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Await;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VirtualTransportTest {
  private final ManualScheduler clock = new ManualScheduler();
  private final VirtualTransport transport = new VirtualTransport(clock);

  private static final class Inbox implements HciPort.Receiver {
    final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

    @Override
    public void received(HciPacket packet) {
      heard.add(Hex.of(packet.bytes()));
    }

    @Override
    public void lost(IOException cause) {
      heard.add(cause.getMessage());
    }
  }

  @AfterEach
  void stop() {
    transport.deactivate();
  }

  @Test
  void aLabelAlwaysGivesTheSameAddressOrTheNextFree() throws Exception {
    Inbox inbox = new Inbox();
    HciPort first = transport.open("virtual:car", inbox);
    assertThat(addressOf(first, inbox)).isEqualTo("02:BD:90:7D:EC:AA");
    assertThat(addressOf(transport.open("virtual:car", inbox), inbox))
        .isEqualTo("02:BD:90:7D:EC:AB");
    assertThat(addressOf(transport.open("virtual", inbox), inbox)).isEqualTo("02:BD:41:3B:A8:2D");
    first.close();
    assertThat(addressOf(transport.open("virtual:car,no-ssp", inbox), inbox))
        .isEqualTo("02:BD:90:7D:EC:AA");
  }

  @Test
  void timeComesFromTheGivenClock() throws Exception {
    Inbox inbox = new Inbox();
    transport.open("virtual", inbox).send(command("0104 05 338b9e 01 00"));
    assertThat(inbox.heard.take()).isEqualTo("0f0400010104");
    clock.advance(Duration.ofMillis(1280));
    assertThat(inbox.heard.take()).isEqualTo("010100");
  }

  @Test
  void aBlockedHostHoldsUpNoOther() throws Exception {
    Semaphore blocked = new Semaphore(0);
    HciPort.Receiver stuck =
        new HciPort.Receiver() {
          @Override
          public void received(HciPacket packet) {
            blocked.acquireUninterruptibly();
          }

          @Override
          public void lost(IOException cause) {}
        };
    transport.open("virtual:stuck", stuck).send(command("030c00"));
    Await.until("the host blocks", blocked::hasQueuedThreads);
    Inbox inbox = new Inbox();
    transport.open("virtual", inbox).send(command("030c00"));
    assertThat(inbox.heard.take()).isEqualTo("0e0401030c00");
    blocked.release();
  }

  @Test
  void hostsHearWhenTheRadioStops() throws Exception {
    Inbox inbox = new Inbox();
    transport.open("virtual", inbox);
    transport.deactivate();
    assertThat(inbox.heard.take()).endsWith("the radio has stopped");
  }

  @Test
  void anUnpluggedControllerIsLost_andCannotBeOpenedUntilItIsBack() throws Exception {
    Inbox inbox = new Inbox();
    transport.open("virtual:car", inbox);
    transport.controller("car").unplug();
    assertThat(inbox.heard.take())
        .isEqualTo("lost virtual controller 02:BD:90:7D:EC:AA: it was unplugged");
    assertThatThrownBy(() -> transport.open("virtual:car", inbox))
        .isInstanceOf(IOException.class)
        .hasMessage("virtual controller 02:BD:90:7D:EC:AA is unplugged");
    assertThat(addressOf(transport.open("virtual", inbox), inbox)).isEqualTo("02:BD:41:3B:A8:2D");
    transport.controller("02:bd:90:7d:ec:aa").plugIn();
    assertThat(addressOf(transport.open("virtual:car", inbox), inbox))
        .isEqualTo("02:BD:90:7D:EC:AA");
  }

  @Test
  void faultsWaitForTheirControllerAndKeepTheirOrder() throws Exception {
    ControllerFaults faults = transport.controller("");
    faults.drop(ControllerFaults.Place.HCI, 1);
    Inbox inbox = new Inbox();
    HciPort port = transport.open("virtual", inbox);
    port.send(command("091000"));
    faults.clear();
    faults.hardwareError(0x2A);
    port.send(command("030c00"));
    assertThat(List.of(inbox.heard.take(), inbox.heard.take()))
        .containsExactly("10012a", "0e0401030c00");
  }

  @Test
  void everyWordOfTheCommandLineSetsItsFault() {
    ControllerFaults faults = transport.controller("car");
    apply(
        "drop=10%, corrupt=.5, DELAY=20, stall, hci-drop=100, hci-corrupt=7, hci-delay=3, hci-stall, rate=9000, seed=4, out-of-range, unplug",
        faults);
    assertThat(Await.result(faults.describe()))
        .hasToString(
            "{address=02:BD:90:7D:EC:AA, in_use=false, plugged_in=false, in_range=false, rate=9000, seed=4,"
                + " air={drop=0.1, corrupt=0.005, delay_ms=20, stalled=true, dropped=0, corrupted=0},"
                + " hci={drop=1.0, corrupt=0.07, delay_ms=3, stalled=true, dropped=0, corrupted=0}}");
    apply("resume, hci-resume, in-range, plug", faults);
    assertThat(Await.result(faults.describe()).toString())
        .contains("plugged_in=true, in_range=true")
        .doesNotContain("stalled=true");
    apply("unplug, out-of-range, stall, clear, seed=0", faults);
    assertThat(Await.result(faults.describe()))
        .containsAllEntriesOf(
            withoutAddress(Await.result(transport.controller("untouched").describe())));
  }

  @Test
  void valuesOutOfRangeAreRefused() {
    ControllerFaults faults = transport.controller("car");
    List<Runnable> mistakes =
        List.of(
            () -> faults.drop(ControllerFaults.Place.AIR, 10),
            () -> faults.corrupt(ControllerFaults.Place.AIR, Double.NaN),
            () -> faults.delay(ControllerFaults.Place.HCI, Duration.ofDays(1)),
            () -> faults.limitAirRate(-1),
            () -> faults.hardwareError(256));
    mistakes.forEach(
        mistake -> assertThatThrownBy(mistake::run).isInstanceOf(IllegalArgumentException.class));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "virtual,fast | use le-only, classic-only",
        "virtual:x,le-only,no-ssp | leave one side out",
        "virtually | write virtual[:LABEL]"
      })
  void aWrongSpecNamesTheCure(String spec, String cure) {
    assertThatThrownBy(() -> transport.open(spec, new Inbox()))
        .isInstanceOf(IOException.class)
        .hasMessageContaining(cure);
  }

  private static String addressOf(HciPort port, Inbox inbox) throws InterruptedException {
    port.send(command("091000"));
    return ByteReader.littleEndian(Hex.bytes(inbox.heard.take().substring(12)))
        .address()
        .toString();
  }

  private static void apply(String words, ControllerFaults faults) {
    PlannedFaults.parse(words).faults().forEach(fault -> fault.applyTo(faults));
  }

  private static Map<String, Object> withoutAddress(Map<String, Object> described) {
    described.remove("address");
    return described;
  }

  private static HciPacket command(String hex) {
    return new HciPacket(HciPacket.Type.COMMAND, Hex.bytes(hex));
  }
}
