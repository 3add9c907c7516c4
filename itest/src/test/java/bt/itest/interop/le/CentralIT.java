package bt.itest.interop.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import com.google.gson.JsonElement;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our stack as the central and GATT client of another stack. */
@Tag("interop")
class CentralIT {
  @RegisterExtension final Bench bench = new Bench();

  private Peer peer;

  @ParameterizedTest
  @CsvSource({
    "BLE_HOST, LEGACY",
    "BLE_HOST, SECURE_CONNECTIONS",
    "NEWER_BLUEZ, LEGACY",
    "BLUEZ_ON_BTVIRT, SECURE_CONNECTIONS"
  })
  void discoversPairsReadsWritesListensAndReturns(Judge judge, Pairing pairing) throws IOException {
    peer = Peer.peripheral(bench, judge, pairing);
    Home home = bench.home().run(peer.transport());

    try (Job scan = home.start("scan", "--le", "--service", "fff0", "--json")) {
      assertThat(scan.out().await("^.*\\n")).contains(peer.address());
    }
    assertThat(characteristics(home)).containsAll(Echo.CHARACTERISTICS);

    peer.run("refuse-pairing");
    assertRefused(home, "pair");
    assertThat(home.deviceIs(peer.address(), "bonded")).isFalse();

    peer.run("accept-pairing");
    home.bt("pair", "--le", peer.address());
    assertThat(read(home, Echo.PROTECTED)).isEqualTo(Echo.FIRST_VALUE);

    writeTheLongestValue(home, judge);

    Job listener =
        home.start("gatt", "subscribe", peer.address(), Echo.OPEN, "--count=3", "--json");
    listener.err().await("subscribed to");
    peer.news().await("^subscribed " + Echo.OPEN);
    Echo.NOTES.forEach(note -> write(home, note).succeed());
    assertThat(listener.succeed().lines().map(JsonParser::parseString).map(CentralIT::valueIn))
        .containsExactlyElementsOf(Echo.NOTES);
    Evidence.ofWellFormed(home.stop()).assertRefusedUntilPaired(pairing);

    home.run(peer.transport());
    assertThat(read(home, Echo.PROTECTED)).isEqualTo(Echo.FIRST_VALUE);
    Evidence.of(home.stop()).assertEncryptedWithoutPairing();

    if (judge.comparesKeys()) {
      StoredKeys.spoil(home, peer.address());
      assertRefused(home.run(peer.transport()), "integrity");
      assertThat(home.deviceIs(peer.address(), "bonded")).isTrue();
      Evidence.of(home.stop()).assertWrongKey();
    }
  }

  private void writeTheLongestValue(Home home, Judge judge) {
    String value = Echo.noise(512);
    if (judge == Judge.BLUEZ_ON_BTVIRT) {
      // BlueZ 5.66 counts a request's handle as part of the value.
      Job refused = write(home, value);
      assertThat(refused.status()).isEqualTo(1);
      assertThat(refused.err().text()).contains(peer.address()).containsIgnoringCase("length");
      value = Echo.noise(510);
    }
    write(home, value).succeed();
    assertThat(peer.news().await("^write " + Echo.OPEN + " (.*)\\n")).isEqualTo(value);
    assertThat(read(home, Echo.OPEN)).isEqualTo(value);
  }

  private void assertRefused(Home home, String cause) {
    Job refused = home.start("gatt", "read", peer.address(), Echo.PROTECTED);
    assertThat(refused.status()).isEqualTo(1);
    assertThat(refused.out().text()).isEmpty();
    assertThat(refused.err().text()).contains(peer.address()).containsIgnoringCase(cause);
  }

  private Job write(Home home, String value) {
    return home.start("gatt", "write", peer.address(), Echo.OPEN, value);
  }

  private String read(Home home, String uuid) {
    return valueIn(home.json("gatt", "read", peer.address(), uuid));
  }

  /** Each as SERVICE/CHARACTERISTIC. */
  private List<String> characteristics(Home home) {
    List<String> found = new ArrayList<>();
    for (JsonElement service : home.json("gatt", "list", peer.address()).getAsJsonArray()) {
      for (JsonElement member : service.getAsJsonObject().getAsJsonArray("characteristics")) {
        found.add(shortUuidIn(service) + "/" + shortUuidIn(member));
      }
    }
    return found;
  }

  private static String shortUuidIn(JsonElement report) {
    return report.getAsJsonObject().get("uuid").getAsString().substring(4, 8);
  }

  private static String valueIn(JsonElement report) {
    return report.getAsJsonObject().get("value").getAsString();
  }
}
