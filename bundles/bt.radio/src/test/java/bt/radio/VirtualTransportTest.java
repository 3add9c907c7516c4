package bt.radio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.ByteReader;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Await;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.time.Duration;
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

  private static HciPacket command(String hex) {
    return new HciPacket(HciPacket.Type.COMMAND, Hex.bytes(hex));
  }
}
