package bt.core.link;

import static bt.core.bench.Bench.HANDLE;
import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.KEY_HEX;
import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.PEER_HEX;
import static bt.core.bench.Bench.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent;
import bt.core.bench.Bench;
import bt.core.device.LinkKey;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClassicSecurityTest {
  @TempDir Path home;
  private Bench bench;

  @BeforeEach
  void start() {
    bench = new Bench(home);
  }

  @ParameterizedTest
  @CsvSource({"0x31, '', 0x0434", "0x33, 00000000, 0x042D", "0x34, '', 0x042F", "0x16, '', 0x040E"})
  void outsideTheWindowEveryQuestionIsRefused(int event, String rest, int refusal) {
    bench.acceptLink();
    bench.event(event, PEER_HEX + rest);
    assertThat(bench.commands(refusal)).hasSize(1);
    assertThat(bench.peer().snapshot().bondState()).isEqualTo(BondState.NONE);
  }

  @Test
  void aKeyThatNobodyAskedForIsNotStored() {
    bench.acceptLink();
    bench.event(0x18, PEER_HEX + KEY_HEX + "04");
    assertThat(bench.peer().linkKey()).isEmpty();
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "05");
  }

  @Test
  void inTheWindowAPeerPairsAndTheBondSurvivesARestart() {
    beginPeersPairing("04");
    assertThat(bench.commands(0x042B)).containsExactly(PEER_HEX + "030004");
    assertThat(bench.peer().snapshot().bondState()).isEqualTo(BondState.BONDING);
    bench.event(0x33, PEER_HEX + "40e20100");
    assertThat(bench.commands(0x042C)).containsExactly(PEER_HEX);
    bench.event(0x18, PEER_HEX + KEY_HEX + "04");
    assertThat(bench.peer().snapshot().bondState()).isEqualTo(BondState.BONDED);

    Bench restarted = new Bench(home);
    restarted.event(0x17, PEER_HEX);
    assertThat(restarted.commands(0x040B)).containsExactly(PEER_HEX + KEY_HEX);
  }

  @Test
  void aPairingWithoutBondingLastsAsLongAsItsLink() {
    beginPeersPairing("00");
    bench.event(0x18, PEER_HEX + KEY_HEX + "04");
    bench.event(0x08, "00" + HANDLE_HEX + "01");
    assertThat(bench.links.find(HANDLE).orElseThrow().security())
        .isEqualTo(SecurityProperties.encrypted(16, false, false, false));
    bench.event(0x05, "00" + HANDLE_HEX + "13");
    bench.event(0x17, PEER_HEX);
    assertThat(bench.commands(0x040C)).containsExactly(PEER_HEX);
  }

  @ParameterizedTest
  @ValueSource(strings = {"03", "04", "05", "07"})
  void aDebugKeyOrAWeakerOneNeverReplacesTheStoredKey(String type) {
    bench.peer().bond(new LinkKey(new byte[16], 8));
    beginPeersPairing("04");
    bench.event(0x18, PEER_HEX + KEY_HEX + type);
    assertThat(bench.peer().linkKey().orElseThrow().type()).isEqualTo(8);
    assertThat(bench.commands(0x0406)).hasSize(1);
  }

  @Test
  void anAgentThatNeverAnswersHasRefused() {
    bench.agent =
        new PairingAgent() {
          @Override
          public IoCapability ioCapability() {
            return IoCapability.DISPLAY_YES_NO;
          }

          @Override
          public CompletableFuture<Boolean> confirm(Device device, int passkey) {
            return new CompletableFuture<>();
          }
        };
    beginPeersPairing("05");
    assertThat(bench.commands(0x042B)).containsExactly(PEER_HEX + "010005");
    bench.event(0x33, PEER_HEX + "40e20100");
    bench.advance(Duration.ofSeconds(30));
    assertThat(bench.commands(0x042D)).containsExactly(PEER_HEX);
    assertThat(bench.peer().snapshot().bondState()).isEqualTo(BondState.NONE);
  }

  @Test
  void keyMissingRaisesOneEventAndKeepsTheBond() {
    Link link = bondedLink();
    for (int attempt = 0; attempt < 3; attempt++) {
      var result = bench.security.secure(link);
      bench.event(0x06, "06" + HANDLE_HEX);
      assertThat(failureOf(result)).hasMessageContaining("unpair it and pair again");
    }
    assertThat(bench.events).containsExactly(Event.of("key-missing", PEER));
    assertThat(bench.peer().linkKey()).isPresent();
  }

  @Test
  void aShortEncryptionKeyEndsTheLink() {
    bench.chip.answer(0x1408, "00" + HANDLE_HEX + "06");
    Link link = bench.acceptEncryptedLink();
    assertThat(link.isEncrypted()).isFalse();
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "05");
  }

  @Test
  void aPinNeverReplacesAKeyFromSimplePairing() {
    bench.peer().bond(new LinkKey(Hex.bytes(KEY_HEX), 4));
    beginPeersPairing("04");
    bench.event(0x18, PEER_HEX + "ff".repeat(16) + "00");

    assertThat(bench.peer().linkKey().orElseThrow().type()).isEqualTo(4);
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "05");
  }

  @Test
  void aKeyOfZerosIsRefused() {
    beginPeersPairing("04");
    bench.event(0x18, PEER_HEX + "00".repeat(16) + "04");

    assertThat(bench.peer().snapshot().bondState()).isEqualTo(BondState.NONE);
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "05");
  }

  @ParameterizedTest
  @CsvSource({"00, 10, true", "23, 10, true", "00, 07, false", "05, 10, false"})
  void aRefreshThatFailsOrShortensTheKeyEndsTheLink(String status, String size, boolean stays) {
    Link link = bench.acceptEncryptedLink();
    bench.chip.answer(0x1408, "00" + HANDLE_HEX + size);
    bench.event(0x30, status + HANDLE_HEX);

    assertThat(link.isEncrypted()).isEqualTo(stays);
    assertThat(bench.commands(0x0406)).hasSize(stays ? 0 : 1);
  }

  @Test
  void turningEncryptionOffEndsTheLink() {
    bench.acceptEncryptedLink();
    bench.event(0x08, "00" + HANDLE_HEX + "00");
    assertThat(bench.commands(0x0406)).containsExactly(HANDLE_HEX + "05");
  }

  @Test
  void afterACollisionThePeersEncryptionServes() {
    var result = bench.security.secure(bondedLink());
    bench.event(0x06, "23" + HANDLE_HEX);
    bench.event(0x08, "00" + HANDLE_HEX + "01");
    bench.advance(ClassicSecurity.COLLISION_PAUSE);
    assertThat(result).isCompleted();
    assertThat(bench.commands(0x0411)).hasSize(1);
  }

  @Test
  void anAuthenticationCompleteThatComesUnaskedChangesNothing() {
    Link link = bondedLink();
    bench.event(0x06, "00" + HANDLE_HEX);
    assertThat(link.isEncrypted()).isFalse();
    assertThat(bench.commands(0x0413)).isEmpty();
  }

  private Link bondedLink() {
    bench.peer().bond(new LinkKey(Hex.bytes(KEY_HEX), 4));
    return bench.acceptLink();
  }

  private void beginPeersPairing(String requirements) {
    bench.controller.policy().openWindow(Duration.ofMinutes(1));
    bench.acceptLink();
    bench.event(0x32, PEER_HEX + "01 00" + requirements);
    bench.event(0x31, PEER_HEX);
  }
}
