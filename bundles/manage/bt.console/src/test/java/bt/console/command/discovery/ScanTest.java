package bt.console.command.discovery;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.console.Stub;
import bt.console.command.FakeUser;
import bt.console.command.HexText;
import bt.console.command.Reports;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScanTest {
  private static final String BELT = "03030d18" + "050942656c74";
  private final BluetoothException noRadio =
      new BluetoothException(Reason.UNSUPPORTED, "no such radio");

  private final FakeUser user = new FakeUser();

  private record Report(
      Address address,
      AddressType addressType,
      OptionalInt rssi,
      boolean isConnectable,
      AdvertisingData advertisement,
      AdvertisingData scanResponse)
      implements ScanReport {}

  @Test
  void aDeviceComesAgainOnlyWhenItsDataChanges() {
    ScanReport[] heard = {
      report(1, -50, BELT), report(1, -70, BELT), report(1, -70, BELT + "04ff4c0007")
    };
    scan(List.of("--le"), heard);
    assertThat(user.out)
        .containsExactly(
            "00:00:00:00:00:01   -50 dBm  Belt  [LE Heart Rate]",
            "00:00:00:00:00:01   -70 dBm  Belt  [LE Heart Rate, company 0x004c=07]");
    user.out.clear();
    scan(List.of("--le", "--repeats"), heard);
    assertThat(user.out).hasSize(3);
  }

  @Test
  void jsonHasTheParsedAndTheRawData() {
    scan(List.of("--le", "--json"), report(1, -50, "020af4" + "04160f1863"));
    assertThat(user.out)
        .singleElement(MAP)
        .containsKeys(
            Reports.device(Stub.device("00:00:00:00:00:01", null, BondState.NONE))
                .keySet()
                .toArray())
        .containsEntry("name", null)
        .containsEntry("rssi", -50)
        .containsEntry("tx_power", -12)
        .containsEntry("service_data", Map.of("0000180f-0000-1000-8000-00805f9b34fb", "63"))
        .containsEntry("advertisement", "020af404160f1863");
  }

  @Test
  void aDeviceMustPassBothFilters() {
    scan(
        List.of("--le", "--name", "ELT", "--service", "180f,heart-rate"),
        report(1, -50, "03030d18"),
        report(2, -50, "050942656c74"),
        report(3, -50, BELT));
    assertThat(user.out).singleElement().asString().startsWith("00:00:00:00:00:03");
  }

  @Test
  void aMissingClassicRadioMattersOnlyIfItWasAskedFor() {
    user.adapter.put("inquire", failedFuture(noRadio));
    scan(List.of(), report(1, -50, BELT));
    assertThat(user.out).hasSize(1);
    assertThatThrownBy(() -> user.runs(new ScanCommand(), "--classic")).isSameAs(noRadio);
  }

  @Test
  void aMissingLeRadioMattersOnlyIfItWasAskedFor() throws Exception {
    user.adapter.put("inquire", completedFuture(null));
    user.onPublish = it -> ((ScanListener) it).failed(null, noRadio);
    user.runs(new ScanCommand());
    assertThatThrownBy(() -> user.runs(new ScanCommand(), "--le")).isSameAs(noRadio);
  }

  @Test
  void anAdapterThatIsAboutToStartIsNotTakenForOff() {
    AtomicReference<AdapterState> state = new AtomicReference<>(AdapterState.OFF);
    Function<Object[], Object> current = none -> state.get();
    user.adapter.put(
        "status",
        Stub.of(AdapterStatus.class, Map.of("state", current, "failure", Optional.empty())));
    user.adapter.put("dump", completedFuture(Map.of()));
    assertThatThrownBy(() -> user.runs(new ScanCommand(), "--le")).hasMessageContaining("is off");
    Function<Object[], Object> start = none -> completedFuture(state.getAndSet(AdapterState.ON));
    user.adapter.put("dump", start);
    scan(List.of("--le"), report(1, -50, BELT));
    assertThat(user.out).hasSize(1);
  }

  @Test
  void theTableAlignsWideNamesAndPutsTheStrongestFirst() {
    ScanTable table = new ScanTable();
    table.add(ScanResult.of(user.adapter(), report(1, -80, BELT)));
    table.add(ScanResult.of(user.adapter(), report(2, -40, "03030f18" + "0a09e781afe781afe781af")));
    assertThat(table.lines(9))
        .containsExactly(
            "ADDRESS            RADIO      SIGNAL  NAME    OFFERS",
            "00:00:00:00:00:02  LE        -40 dBm  灯灯灯  Battery",
            "00:00:00:00:00:01  LE        -80 dBm  Belt    Heart Rate");
  }

  @Test
  void theTableForgetsTheLongestSilent() {
    ScanTable table = new ScanTable();
    ScanResult steady = ScanResult.of(user.adapter(), report(0, -50, BELT));
    table.add(steady);
    for (int device = 1; device <= 2 * ScanTable.LIMIT; device++) {
      table.add(ScanResult.of(user.adapter(), report(device, -50, "")));
      assertThat(table.add(steady)).isFalse();
    }
    assertThat(table.size()).isEqualTo(ScanTable.LIMIT);
  }

  /** A failure after the reports ends the scan without a wait. */
  private void scan(List<String> options, ScanReport... heard) {
    BluetoothException end = new BluetoothException(Reason.FAILED, "unplugged");
    user.onPublish =
        it -> {
          Stream.of(heard).forEach(report -> ((ScanListener) it).found(user.adapter(), report));
          ((ScanListener) it).failed(null, end);
        };
    assertThatThrownBy(() -> user.runs(new ScanCommand(), options.toArray(String[]::new)))
        .isSameAs(end);
    assertThat(user.published).isEmpty();
  }

  private static ScanReport report(int address, int rssi, String data) {
    return new Report(
        new Address(address),
        ScanReport.AddressType.PUBLIC,
        OptionalInt.of(rssi),
        true,
        AdvertisingData.parse(HexText.parse(data)),
        AdvertisingData.EMPTY);
  }
}
