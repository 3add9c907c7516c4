package bt.itest.interop.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Our stack as the peripheral and GATT server of another stack. */
@Tag("interop")
class PeripheralIT {
  private static final String NAME = "Thermostat";

  @RegisterExtension final Bench bench = new Bench();

  private Peer peer;
  private String jar;

  @BeforeEach
  void buildTheServiceBundle() throws Exception {
    jar = bench.file("service.jar").toString();
    Files.copy(SampleBundle.build("bt.itest.sample.gatt"), Path.of(jar));
  }

  @ParameterizedTest
  @CsvSource({
    "BLE_HOST, LEGACY",
    "BLE_HOST, SECURE_CONNECTIONS",
    "BLUEZ, LEGACY",
    "BLUEZ_ON_BTVIRT, SECURE_CONNECTIONS"
  })
  void isFoundPairedReadWrittenHeardAndRevisited(Judge judge, Pairing pairing) throws IOException {
    peer = Peer.central(bench, judge, pairing);
    Home home = bench.home().run(peer.transport());
    home.bt("install", jar);
    meet(home);
    assertThat(characteristics()).containsAll(Echo.CHARACTERISTICS);

    assertThat(peer.attempt("read", Echo.PROTECTED)).startsWith("error");
    assertThat(home.deviceIs(peer.address(), "bonded")).isFalse();
    peer.run("disconnect");

    peer.run("connect", home.address());
    pair(home);
    assertThat(peer.run("read", Echo.PROTECTED)).isEqualTo(Echo.FIRST_VALUE);

    String longest = Echo.noise(512);
    peer.run("write", Echo.PROTECTED, longest);
    assertThat(peer.run("read", Echo.PROTECTED)).isEqualTo(longest);

    peer.run("subscribe", Echo.OPEN);
    Echo.NOTES.forEach(note -> peer.run("write", Echo.OPEN, note));
    peer.news().await("^notified .* " + Echo.NOTES.get(2));
    assertThat(peer.news().all("^notified " + Echo.OPEN + " (.*)")).isEqualTo(Echo.NOTES);
    peer.run("disconnect");
    Evidence.ofWellFormed(home.stop()).assertRefusedUntilPaired(pairing);

    advertise(home.run(peer.transport()));
    peer.run("connect", home.address());
    assertThat(peer.run("read", Echo.PROTECTED)).isEqualTo(Echo.FIRST_VALUE);
    peer.run("disconnect");
    Evidence.of(home.stop()).assertEncryptedWithoutPairing();

    if (judge.comparesKeys()) {
      StoredKeys.spoil(home, peer.address());
      advertise(home.run(peer.transport()));
      // A peer may use its key at once, or only when it is refused the value.
      peer.attempt("connect", home.address());
      assertThat(peer.attempt("read", Echo.PROTECTED)).startsWith("error");
      assertThat(home.deviceIs(peer.address(), "bonded")).isTrue();
      Evidence.of(home.stop()).assertWrongKey();
    }
  }

  @Test
  void aBundleInstalledWhileBluezIsConnectedShowsUpThere() {
    peer = Peer.central(bench, Judge.BLUEZ, Pairing.SECURE_CONNECTIONS);
    Home home = bench.home().run(peer.transport());
    meet(home);
    assertThat(characteristics())
        .contains("1801/2a05")
        .doesNotContainAnyElementsOf(Echo.CHARACTERISTICS);

    home.bt("install", jar);
    Await.until(
        "BlueZ has the service",
        Bench.PATIENCE,
        () -> characteristics().containsAll(Echo.CHARACTERISTICS));
    assertThat(peer.run("read", Echo.OPEN)).isEqualTo(Echo.FIRST_VALUE);

    home.bt("uninstall", "bt.itest.sample.gatt");
    Await.until(
        "BlueZ has dropped the service",
        Bench.PATIENCE,
        () -> Collections.disjoint(characteristics(), Echo.CHARACTERISTICS));

    Evidence.ofWellFormed(home.stop()).assertReadOnTheOnlyConnection();
  }

  /** The peer scans first, because btvirt reports an advertisement only as it begins. */
  private void meet(Home home) {
    peer.run("scan");
    advertise(home);
    assertThat(peer.run("find", home.address())).isEqualTo(NAME);
    peer.run("connect", home.address());
  }

  private void pair(Home home) {
    home.bt("pairable", "300");
    peer.run("pair");
    Await.until("we are bonded", Bench.PATIENCE, () -> home.deviceIs(peer.address(), "bonded"));
  }

  private List<String> characteristics() {
    return List.of(peer.run("characteristics").split(" "));
  }

  private static void advertise(Home home) {
    home.start("advertise", "--name", NAME, "--service", "fff0").err().await("advertising as");
  }
}
