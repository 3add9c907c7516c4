package bt.core.smp;

import static bt.core.bench.Bench.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.bench.Bench;
import bt.core.device.PairingPolicy;
import bt.core.device.RemoteDevice;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pairings that must not succeed. */
class RefusalTest {
  private static final String KEYBOARD_LEGACY = "02 00 05 10 03 03";
  private static final String KEYBOARD_SECURE = "02 00 0d 10 03 03";

  private Rig rig;

  @BeforeEach
  void start(@TempDir Path home) {
    rig = new Rig(home);
  }

  @BothRoles
  void aStrangerMayNotPairWhileTheWindowIsClosed(boolean central) {
    rig.connect(central);
    rig.receive(central ? "0b 01" : "01" + Peer.SECURE);

    assertThat(rig.sent()).containsExactly("0505");
    assertThat(rig.user.questions).isEmpty();
    assertThat(failureOf(rig.smp.secure(rig.link, SecurityLevel.ENCRYPTED)))
        .hasMessageContaining("not paired");
  }

  @BothRoles
  void theUserMayDeclineJustWorksThatWeDidNotBegin(boolean central) {
    rig.user.agrees = CompletableFuture.completedFuture(false);
    rig.openWindow();
    rig.connect(central);
    if (central) {
      rig.receive("0b 01");
    }
    new Peer(rig).offer(Peer.SECURE);

    assertThat(rig.sent()).containsExactly("0505");
    assertThat(rig.user.outcomes).containsExactly(false);
  }

  @ParameterizedTest
  @CsvSource({
    "true,  03 00 09 06 03 03, 06, only 6 bytes",
    "false, 03 00 09 06 03 03, 06, only 6 bytes",
    "true,  03 00 09 11 03 03, 0a, 17 bytes",
    "false, 05 00 09 10 03 03, 0a, unknown IO capability",
    "true,  03 01 09 10 03 03, 02, out-of-band",
    "false, 03 00 09 10 03,    0a, pairing request of 6 bytes",
    "true,  03 00 09 10 03 03 00, 0a, pairing response of 8 bytes"
  })
  void badFeatures(boolean central, String features, String reason, String words) {
    rig.connect(central);
    assertRefused(new Peer(rig).invited(features), reason, words);
  }

  @BothRoles
  void aWrongLegacyPasskeyFailsBeforeAPeripheralRevealsItsRandom(boolean central) {
    Peer peer = withKeyboards(central, KEYBOARD_LEGACY);
    peer.trade("03", peer.legacyConfirm(User.PASSKEY + 1, Peer.NONCE));
    peer.send("04", Peer.NONCE);
    assertRefused(peer, "04", "passkey was not the same");
  }

  @Test
  void ourOwnConfirmValueIsNotAccepted() {
    Peer peer = withKeyboards(true, KEYBOARD_LEGACY);
    rig.receive("03" + Hex.of(rig.next("03")));
    assertRefused(peer, "04", "our own confirm value");
  }

  @BothRoles
  void aWrongPasskeyBitEndsSecureConnections(boolean central) {
    Peer peer = withKeyboards(central, KEYBOARD_SECURE).publicKeys();
    peer.trade("03", peer.passkeyConfirm(0x80)); // The passkey is odd.
    peer.send("04", Peer.NONCE);
    assertRefused(peer, "04", "passkey was not the same");
  }

  @BothRoles
  void noPasskey(boolean central) {
    rig.user.types = CompletableFuture.completedFuture(OptionalInt.empty());
    assertRefused(withKeyboards(central, KEYBOARD_LEGACY), "01", "no passkey");
  }

  @BothRoles
  void numbersThatDiffer(boolean central) {
    rig.user.io = IoCapability.DISPLAY_YES_NO;
    rig.user.agrees = CompletableFuture.completedFuture(false);
    rig.connect(central);
    Peer peer = new Peer(rig).invited("01 00 0d 10 03 03").accepted().publicKeys().singleRound();
    assertRefused(peer, "0c", "not confirmed");
  }

  @Test
  void aPeripheralMustKeepToItsCommitment() {
    Peer peer = secure(true).publicKeys();
    rig.receive("03" + Peer.LTK);
    peer.send("04", Peer.NONCE);
    assertRefused(peer, "04", "confirm value is wrong");
  }

  @BothRoles
  void aWrongDhKeyCheck(boolean central) {
    Peer peer = secure(central).publicKeys().singleRound();
    peer.send("0d", Peer.NONCE);
    assertRefused(peer, "0b", "DHKey check is wrong");
  }

  @BothRoles
  void aPublicKeyOffTheCurve(boolean central) {
    Peer peer = secure(central);
    peer.trade("0c", ToolboxTest.point(ToolboxTest.DEBUG_Y, "00".repeat(32)));
    assertRefused(peer, "0b", "not on the curve");
  }

  @BothRoles
  void theDebugKey(boolean central) {
    Peer peer = secure(central);
    peer.trade("0c", ToolboxTest.point(ToolboxTest.DEBUG_X, ToolboxTest.DEBUG_Y));
    assertRefused(peer, "0a", "debug mode");
  }

  @Test
  void ourOwnPublicKey() {
    Peer peer = secure(true);
    rig.receive("0c" + Hex.of(rig.next("0c")));
    assertRefused(peer, "0b", "our own public key");
  }

  @BothRoles
  void aPacketOutOfOrder(boolean central) {
    Peer peer = secure(central).publicKeys().singleRound();
    rig.sent();
    rig.receive("04" + Peer.LTK);
    assertRefused(peer, "08", "pairing random out of order");
  }

  @BothRoles
  void keysBeforeEncryptionEndTheLink(boolean central) {
    Peer peer = secure(central).publicKeys().singleRound().dhKeyChecks();
    rig.receive("08" + Peer.IRK);
    rig.bench.advance(Exchange.OVERTAKING);
    rig.encrypted();
    assertRefused(peer, "08", "identity information out of order");
    assertThat(rig.bench.commands(Rig.DISCONNECT)).containsExactly("2a0005");
  }

  @BothRoles
  void reservedCodesEmptyPacketsAndKeypressesDoNotDisturbAPairing(boolean central) {
    Peer peer = secure(central);
    List.of("", "00", "7f 01 02", "0e 00", "0b 01").forEach(rig::receive);
    peer.publicKeys().singleRound().dhKeyChecks().encrypt().sendIdentity();
    assertThat(peer.bonded).isCompleted();
  }

  @BothRoles
  void outsideAPairingOnlyTheWrongRolesRequestIsAnswered(boolean central) {
    rig.openWindow();
    rig.connect(central);
    List.of("03" + Peer.LTK, "06" + Peer.LTK, "05 08", "05").forEach(rig::receive);
    assertThat(rig.sent()).isEmpty();
    rig.receive(central ? "01" + Peer.SECURE : "0b 01");
    assertThat(rig.sent()).containsExactly("0507");
  }

  @BothRoles
  void thePeersRefusalIsToldInWordsAndNotAnswered(boolean central) {
    rig.connect(central);
    CompletableFuture<Void> bonded = rig.bond();
    rig.sent();
    rig.receive("05 05");
    assertThat(failureOf(bonded)).hasMessageContaining("not supported or not allowed now (0x05)");
    assertThat(rig.sent()).isEmpty();
  }

  @BothRoles
  void silenceForThirtySecondsEndsSmpAndTheLink(boolean central) {
    Peer peer = secure(central);
    rig.bench.advance(Duration.ofSeconds(29));
    peer.publicKeys();
    rig.bench.advance(Duration.ofSeconds(central ? 0 : 29));
    assertThat(peer.bonded).isNotDone();
    rig.sent();
    rig.bench.advance(Duration.ofSeconds(1));

    assertThat(failureOf(peer.bonded).reason()).isEqualTo(Reason.TIMEOUT);
    assertThat(rig.bench.commands(Rig.DISCONNECT)).containsExactly("2a0005");
    rig.receive("01" + Peer.SECURE);
    assertThat(rig.sent()).isEmpty();
  }

  @Test
  void anAnswerThatComesAfterTheLinkHasEndedDoesNothing() {
    rig.user.types = new CompletableFuture<>();
    Peer peer = withKeyboards(true, KEYBOARD_LEGACY);
    rig.disconnect("08");
    rig.user.types.complete(OptionalInt.of(1));

    assertThat(failureOf(peer.bonded)).hasMessageContaining("connection timeout");
    assertThat(rig.sent()).isEmpty();
    assertThat(rig.user.outcomes).containsExactly(false);
    assertThat(rig.bench.peer().snapshot().bondState()).isEqualTo(BondState.NONE);
  }

  @Test
  void theWaitAfterAFailedProofDoublesAndOutlastsTheLink() {
    rig.openWindow();
    rig.connect(false);
    for (int seconds : new int[] {2, 4, 8}) {
      Peer peer = new Peer(rig).offer(Peer.LEGACY).accepted();
      peer.trade("03", Peer.NONCE);
      peer.send("04", Peer.NONCE);
      rig.disconnect("13");
      rig.connect(false);
      rig.bench.advance(Duration.ofSeconds(seconds).minusMillis(1));
      rig.receive("01" + Peer.LEGACY);
      assertThat(rig.sent()).containsExactly("0504", "0509");
      rig.bench.advance(Duration.ofMillis(1));
    }
  }

  @Test
  void ourOwnNextAttemptSitsTheWaitOut() {
    secure(true);
    rig.sent();
    rig.receive("05 04");
    rig.bond();
    assertThat(rig.sent()).isEmpty();
    rig.bench.advance(RepeatedAttempts.WAITS.first());
    assertThat(rig.next("01")).hasSize(6);
  }

  @Test
  void requestsThatComeWhileWeSitTheWaitOutAreKeptAsOne() {
    secure(false);
    rig.receive("05 04");
    rig.bond();
    for (int i = 0; i < 1000; i++) {
      rig.receive("01 03 00 01 10 03 03");
    }
    rig.receive("01 03 00 01 10 01 01");
    rig.bench.advance(RepeatedAttempts.WAITS.first());

    assertThat(rig.sent()).containsExactly("02030001100101");
    assertThat(rig.bench.counters.snapshot()).containsEntry("smp.ignored", 1000L);
  }

  @Test
  void aFullStoreTakesOnlyDevicesThatWeAsk() {
    for (int i = 1; i <= PairingPolicy.BOND_LIMIT; i++) {
      RemoteDevice other = rig.bench.controller.devices().get(new Address(i));
      other.bond(Rig.bond(false));
      other.document().unkeep(); // Spares the test a thousand files.
    }
    rig.openWindow();
    rig.bench.event(0x31, Bench.PEER_HEX);
    assertThat(rig.bench.commands(0x0434)).containsExactly(Bench.PEER_HEX + "18");
    rig.connect(false);
    rig.receive("01" + Peer.SECURE);
    assertThat(rig.sent()).containsExactly("0505");
    assertThat(rig.bench.events).extracting(Event::type).containsExactly("refused", "refused");

    assertThat(new Peer(rig).invited(Peer.SECURE).justWorks().encrypt().sendIdentity().bonded)
        .isCompleted();
  }

  @BothRoles
  void authenticationNeedsAnAgent(boolean central) {
    rig.connect(central);
    assertThat(failureOf(rig.secure(SecurityLevel.AUTHENTICATED)))
        .hasMessageContaining("pairing agent");
    assertThat(rig.sent()).isEmpty();
  }

  @BothRoles
  void authenticationNeedsAPeerThatCanTakePart(boolean central) {
    rig.user.io = IoCapability.KEYBOARD_DISPLAY;
    rig.connect(central);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.AUTHENTICATED);
    if (!central) {
      assertThat(rig.sent()).containsExactly("0b2d");
    }
    new Peer(rig).offer(Peer.SECURE);

    assertThat(rig.sent()).containsExactly("0503");
    assertThat(failureOf(secured)).hasMessageContaining("no way to pass or compare a number");
  }

  private Peer secure(boolean central) {
    rig.connect(central);
    return new Peer(rig).invited(Peer.SECURE).accepted();
  }

  private Peer withKeyboards(boolean central, String features) {
    rig.user.io = IoCapability.KEYBOARD_ONLY;
    rig.connect(central);
    return new Peer(rig).invited(features).accepted();
  }

  private void assertRefused(Peer peer, String reason, String words) {
    assertThat(rig.sent()).containsExactly("05" + reason);
    assertThat(failureOf(peer.bonded)).hasMessageContaining(words);
    assertThat(rig.link.isEncrypted()).isFalse();
    assertThat(rig.bench.peer().snapshot().bondState()).isEqualTo(BondState.NONE);
  }
}
