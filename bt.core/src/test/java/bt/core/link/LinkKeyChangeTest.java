package bt.core.link;

import static org.assertj.core.api.Assertions.assertThat;

import bt.core.bench.Bench;
import bt.core.device.LinkKey;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A new link key gains nothing from the authenticated one that is stored. */
class LinkKeyChangeTest {
  private static final String NEW_KEY = "ff".repeat(16);

  private Bench bench;
  private Link link;

  @BeforeEach
  void start(@TempDir Path home) {
    bench = new Bench(home);
    bench.controller.policy().openWindow(Duration.ofMinutes(1));
    bench.peer().bond(new LinkKey(Hex.bytes(Bench.KEY_HEX), 5));
    link = bench.acceptLink();
  }

  @Test
  void encryptionWithARefusedKeyDoesNotCount() {
    bench.event(0x18, Bench.PEER_HEX + NEW_KEY + "04");
    bench.event(0x08, "00" + Bench.HANDLE_HEX + "01");
    assertThat(link.security()).isEqualTo(SecurityProperties.NONE);
  }

  @Test
  void aPinPairingThatIsReportedAsAChangeDoesNotReplaceIt() {
    pairByPinAsAChange();
    assertThat(bench.peer().linkKey().orElseThrow().value()).isEqualTo(Hex.bytes(Bench.KEY_HEX));
  }

  @Test
  void suchAPairingBondsIfNothingIsStored() {
    bench.peer().forget();
    pairByPinAsAChange();
    assertThat(bench.peer().linkKey().map(LinkKey::type)).hasValue(LinkKey.COMBINATION);
  }

  private void pairByPinAsAChange() {
    bench.event(0x16, Bench.PEER_HEX);
    bench.event(0x18, Bench.PEER_HEX + NEW_KEY + "06");
  }
}
