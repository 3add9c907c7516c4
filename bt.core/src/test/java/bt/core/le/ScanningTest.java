package bt.core.le;

import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanFilter;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.core.bench.ScriptedController;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScanningTest extends LeBench {
  private static final int PARAMETERS = 0x200B;
  private static final int ENABLE = 0x200C;

  @Test
  void scanningIsSharedAndStaysOnWhileAnyoneWantsIt() {
    start(0);
    ScanListener other = (adapter, report) -> {};
    wish(List.of(listener, other));
    assertThat(bench.commands(PARAMETERS)).containsExactly(hex("01 6000 3000 00 00"));
    assertThat(bench.commands(ENABLE)).containsExactly("0100");
    wish(List.of(other));
    assertThat(bench.commands(ENABLE)).isEmpty();
    wish(List.of());
    assertThat(bench.commands(ENABLE)).containsExactly("0000");
  }

  @Test
  void scanningComesBackAfterAFailureThatIsToldOnce() {
    start(0);
    List<String> failures = new ArrayList<>();
    bench.chip.answer(ENABLE, "0c");
    wish(
        List.of(
            new ScanListener() {
              @Override
              public void found(Adapter adapter, ScanReport report) {}

              @Override
              public void failed(Adapter adapter, BluetoothException cause) {
                failures.add(cause.getMessage());
              }
            }));
    bench.advance(LowEnergy.RETRY.multipliedBy(2));
    bench.chip.answer(ENABLE, "00");
    bench.advance(LowEnergy.RETRY);
    assertThat(le.describe()).containsEntry("scan", "active, 30 of every 60 ms");
    assertThat(failures)
        .containsExactly(
            "cannot scan: the controller refused Le Set Scan Enable: command disallowed (0x0C)");
  }

  @Test
  void scanningResumesAfterAConnectionOnAControllerThatCannotDoBoth() {
    start(0);
    wish(List.of(listener));
    le.hold(PEER, () -> true);
    bench.chip.answer(0x200D, "0c");
    advertises("00", "00" + PEER_HEX, "");
    bench.chip.answer(0x200D, "00");
    bench.advance(LeConnector.RETRY_PAUSE);
    advertises("00", "00" + PEER_HEX, "");
    assertThat(le.describe()).containsEntry("scan", "off").containsEntry("connecting", true);
    connected(true, "00" + PEER_HEX);
    assertThat(bench.commands(ENABLE)).endsWith("0100");
  }

  @Test
  void scanningLowersItsDutyWhileStreaming() {
    start(0);
    wish(List.of(listener));
    for (int second = 0; second < 10; second++) {
      media.mediaFlowed();
      bench.advance(Duration.ofSeconds(1));
    }
    assertThat(bench.commands(PARAMETERS))
        .containsExactly(hex("01 6000 3000 00 00"), hex("01 e001 3000 00 00"));
    bench.advance(Duration.ofSeconds(4));
    assertThat(bench.commands(PARAMETERS)).containsExactly(hex("01 6000 3000 00 00"));
  }

  @ParameterizedTest
  @ValueSource(longs = {0, EXTENDED})
  void legacyAndExtendedCommandsAreNeverMixed(long features) {
    start(features);
    wish(List.of(listener), () -> AdvertisingData.EMPTY);
    le.hold(PEER, () -> true);
    advertises("00", "00" + PEER_HEX, "");
    wish(List.of());
    assertThat(Set.copyOf(bench.chip.opcodes()))
        .isEqualTo(
            features == 0
                ? Set.of(0x2006, 0x2008, 0x2009, 0x200A, 0x200B, 0x200C, 0x200D)
                : Set.of(0x2036, 0x2037, 0x2038, 0x2039, 0x203C, 0x2041, 0x2042, 0x2043));
  }

  @Test
  void aFilterSeesTheAdvertisementTogetherWithItsScanResponse() {
    start(0);
    le.request(
        new LeRequests(
            List.of(
                new LeRequests.Scan(
                    listener,
                    ScanFilter.ANY.withService(Uuids.of(0x180D)).withNamePrefix("pu"),
                    true)),
            List.of()),
        false);
    advertises("00", "00" + PEER_HEX, "020106 03030d18");
    advertises("04", "00" + PEER_HEX, "060950756c7365");
    advertises("04", "00010000000000", "060950756c7365");
    assertThat(reports)
        .singleElement()
        .satisfies(
            report -> {
              assertThat(report.address()).isEqualTo(PEER);
              assertThat(report.isConnectable()).isTrue();
              assertThat(report.rssi()).hasValue(-60);
              assertThat(report.scanResponse()).hasToString("060950756c7365");
            });
    assertThat(bench.peer().snapshot().name()).hasValue("Pulse");
  }

  @Test
  void extendedDataIsPutTogether() {
    start(EXTENDED);
    wish(List.of(listener));
    String rest = "00" + PEER_HEX + "01 01 03 7f 7f 0000 00 000000000000";
    bench.event(0x3E, "0d 01 2000" + rest + "03 060950");
    bench.event(0x3E, "0d 01 0000" + rest + "04 756c7365");
    assertThat(reports)
        .singleElement()
        .satisfies(
            report -> {
              assertThat(report.data().name()).hasValue("Pulse");
              assertThat(report.rssi()).isEmpty();
            });
  }

  @Test
  void aCrowdIsRememberedOnlyUpToALimit() {
    start(0);
    for (int number = 1; number <= ScanReports.LIMIT + 1; number++) {
      advertises("03", "00" + ScriptedController.u16(number) + "00000000", "");
    }
    assertThat(le.advertisedBy(new Address(1))).isEmpty();
    assertThat(le.advertisedBy(new Address(2))).isPresent();
  }

  @Test
  void aStopThatWasRefusedIsRepeatedBeforeTheNextTry() {
    start(0);
    wish(List.of(listener));
    bench.chip.answerOnce(ENABLE, "3a");
    bench.chip.answerOnce(PARAMETERS, "0c");
    wish(List.of(listener, (adapter, report) -> {}));
    bench.chip.opcodes();
    bench.advance(LowEnergy.RETRY);
    assertThat(bench.commands(ENABLE)).containsExactly("0000", "0100");
  }

  @Test
  void aFragmentFromBeforeARestartDoesNotSpoilTheNextData() {
    start(EXTENDED);
    wish(List.of(listener));
    String rest = "00" + PEER_HEX + "01 01 03 7f 7f 0000 00 000000000000";
    bench.event(0x3E, "0d 01 2000" + rest + "03 060950");

    wish(List.of(listener, (adapter, report) -> {}));
    bench.event(0x3E, "0d 01 0000" + rest + "07 060950756c7365");

    assertThat(reports)
        .singleElement()
        .extracting(ScanReport::advertisement)
        .hasToString("060950756c7365");
  }

  @Test
  void anonymousReportsAndThoseOfAReservedTypeArePassedOver() {
    start(EXTENDED);
    wish(List.of(listener));
    String rest = "01 01 03 7f 7f 0000 00 000000000000 03 020941";

    bench.event(0x3E, "0d 02 0000 ff 000000000000" + rest + "0000 00" + PEER_HEX + rest);
    advertises("05", "00010000000000", "");

    assertThat(reports).extracting(ScanReport::address).containsExactly(PEER);
  }

  @Test
  void aShortenedNameDoesNotReplaceTheCompleteOne() {
    start(0);

    advertises("00", "00" + PEER_HEX, "03085075 020a00");
    advertises("04", "00" + PEER_HEX, "060950756c7365");
    advertises("00", "00" + PEER_HEX, "03085075 020a01");

    assertThat(bench.peer().snapshot().name()).hasValue("Pulse");
  }
}
