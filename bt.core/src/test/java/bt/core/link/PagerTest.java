package bt.core.link;

import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.core.bench.Bench;
import bt.hci.packet.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PagerTest {
  private static final String CONNECTED = "00" + HANDLE_HEX + PEER_HEX + "01 00";

  @TempDir Path home;
  private Bench bench;

  @BeforeEach
  void start() {
    bench = new Bench(home);
  }

  @Test
  void callersShareOnePage() {
    var first = bench.pager.connect(PEER);
    var second = bench.pager.connect(PEER);
    assertThat(bench.commands(0x0405)).containsExactly(hex(PEER_HEX + "18cc 02 00 0000 01"));
    bench.event(0x03, CONNECTED);
    assertThat(first.join()).isSameAs(second.join());
    assertThat(first.join().isCentral()).isTrue();
  }

  @Test
  void devicesArePagedOneAtATime() {
    var first = bench.pager.connect(PEER);
    bench.pager.connect(Address.parse("00:00:00:00:00:01"));
    assertThat(bench.commands(0x0405)).hasSize(1);
    bench.event(0x03, "04 0000" + PEER_HEX + "01 00");
    assertThat(failureOf(first)).hasMessageContaining("page timeout");
    assertThat(bench.commands(0x0405)).hasSize(1);
  }

  @Test
  void whenBothPageAtOnceThePeersLinkServes() {
    var result = bench.pager.connect(PEER);
    bench.event(0x04, PEER_HEX + "040424 01");
    bench.event(0x03, "0b 0000" + PEER_HEX + "01 00");
    bench.event(0x03, CONNECTED);
    assertThat(result.join().isCentral()).isFalse();
    assertThat(bench.links.all()).hasSize(1);
  }

  @Test
  void aPageThatIsNeverReportedIsCancelled() {
    var result = bench.pager.connect(PEER);
    bench.advance(Pager.LIMIT);
    assertThat(failureOf(result).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
    assertThat(bench.commands(0x0408)).containsExactly(PEER_HEX);
  }

  @Test
  void aUsersQuirkForbidsTheRoleSwitch() throws IOException {
    Files.writeString(home.resolve("quirks.conf"), "address 11:22:33 = no-role-switch");
    bench = new Bench(home);
    bench.pager.connect(PEER);
    assertThat(bench.commands(0x0405)).containsExactly(hex(PEER_HEX + "18cc 02 00 0000 00"));
    bench.event(0x03, CONNECTED);
    assertThat(bench.commands(0x080D)).containsExactly(HANDLE_HEX + "0000");
  }

  @Test
  void anInquiryAsksOnlyForTheNamesThatItLacks() {
    List<String> found = new ArrayList<>();
    var result =
        new Inquirer(bench.controller, bench.pager)
            .inquire(
                Duration.ofSeconds(2),
                sighting ->
                    found.add(sighting.device().name().orElse("?") + sighting.rssi().orElse(0)));
    assertThat(bench.commands(0x0401)).containsExactly(hex("338b9e 02 00"));
    for (int repeat = 0; repeat < 2; repeat++) {
      bench.event(0x2F, "01 010000000000 01 00 040424 3412 c4 0409436172" + "00".repeat(235));
      bench.event(0x22, "01" + PEER_HEX + "01 00 040424 3412 ce");
    }
    bench.advance(Duration.ofSeconds(2));
    assertThat(bench.commands(0x0419)).containsExactly(hex(PEER_HEX + "01 00 3492"));
    bench.event(0x07, "00" + PEER_HEX + "e8bda6" + "00".repeat(245));
    assertThat(result).isCompleted();
    assertThat(found).containsExactly("Car-60", "车-50");
  }

  @Test
  void aCancelledPageDoesNotAnswerForTheNext() {
    bench.pager.connect(PEER).cancel(false);
    bench.event(0x03, "04 0000" + PEER_HEX + "01 00");
    bench.pager.connect(PEER);
    assertThat(bench.commands(0x0405)).hasSize(2);
  }

  @Test
  void anInquiryGivesWayOnAControllerThatCannotPageMeanwhile() {
    var search =
        new Inquirer(bench.controller, bench.pager).inquire(Duration.ofSeconds(10), sighting -> {});
    bench.chip.answerOnce(0x0405, "0c");
    var link = bench.pager.connect(PEER);
    bench.settle();
    assertThat(bench.chip.opcodes()).containsExactly(0x0401, 0x0405, 0x0402, 0x0405);
    bench.event(0x03, CONNECTED);
    assertThat(link).isCompleted();
    assertThat(search).isCompleted();
  }

  @Test
  void aListenerThatHangsDoesNotBlockLaterInquiries() {
    Inquirer inquirer = new Inquirer(bench.controller, bench.pager);
    List<CompletableFuture<Void>> later = new ArrayList<>();
    var first =
        inquirer.inquire(
            Duration.ofSeconds(1),
            sighting -> {
              bench.advance(Inquirer.LISTENER_LIMIT.plusSeconds(1));
              later.add(inquirer.inquire(Duration.ofSeconds(1), next -> {}));
            });
    bench.event(0x2F, "01 010000000000 01 00 040424 3412 c4 0409436172" + "00".repeat(235));
    assertThat(later.get(0)).isNotDone();
    assertThat(failureOf(first).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
  }

  @Test
  void anOldControllersLongerInquiryResultIsRead() {
    new Inquirer(bench.controller, bench.pager).inquire(Duration.ofSeconds(1), sighting -> {});
    bench.event(0x22, "01" + PEER_HEX + "01 00 00 040424 3412 ce");
    assertThat(bench.peer().snapshot().deviceClass()).isEqualTo(0x240404);
  }

  @Test
  void aDeviceWhoseAcceptedPageCameToNothingCanBePaged() {
    bench.event(0x04, PEER_HEX + "040424 01");
    bench.advance(Pager.LIMIT);

    bench.pager.connect(PEER);

    assertThat(bench.commands(0x0405)).hasSize(1);
  }

  @Test
  void aRoleSwitchOutlastsTheFailureOfACrossedPage() {
    var result = bench.pager.connect(PEER);
    bench.event(0x04, PEER_HEX + "040424 01");
    bench.event(0x12, "00" + PEER_HEX + "00");
    bench.event(0x03, "0b 0000" + PEER_HEX + "01 00");
    bench.event(0x03, CONNECTED);

    assertThat(result.join().isCentral()).isTrue();
  }

  @Test
  void aConnectThatWaitsForAnEndWhichIsNeverReportedPagesAfresh() {
    var ended = bench.links.disconnect(bench.acceptLink(), Status.REMOTE_USER_TERMINATED);
    var next = bench.pager.connect(PEER);

    bench.advance(Duration.ofSeconds(45));
    bench.event(0x03, CONNECTED);

    assertThat(failureOf(ended).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
    assertThat(bench.commands(0x0405)).hasSize(1);
    assertThat(next.join().isOpen()).isTrue();
  }

  @Test
  void aPageWithoutAClassLeavesTheKnownOne() {
    bench.event(0x04, PEER_HEX + "040424 01");
    bench.event(0x04, PEER_HEX + "000000 01");

    assertThat(bench.peer().snapshot().deviceClass()).isEqualTo(0x240404);
  }
}
