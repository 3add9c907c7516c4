package bt.core.smp;

import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.bench.Bench;
import bt.core.link.SecurityProperties;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Pairings that succeed. */
class PairingTest {
  private static final List<IoCapability> BY_CODE =
      List.of(
          IoCapability.DISPLAY_ONLY,
          IoCapability.DISPLAY_YES_NO,
          IoCapability.KEYBOARD_ONLY,
          IoCapability.NO_INPUT_NO_OUTPUT,
          IoCapability.KEYBOARD_DISPLAY);

  /**
   * Table 2.8, a row for each responder and a column for each initiator: Just Works, Comparison, or
   * a passkey that the Initiator, the Responder or Both type.
   */
  private static final List<String> LEGACY = List.of("JJIJI", "JJIJI", "RRBJR", "JJJJJ", "RRIJR");

  private static final List<String> SECURE = List.of("JJIJI", "JCIJC", "RRBJR", "JJJJJ", "RCIJC");

  private Rig rig;

  @BeforeEach
  void start(@TempDir Path home) {
    rig = new Rig(home);
  }

  static Stream<Arguments> everyCombination() {
    return IntStream.range(0, 100)
        .mapToObj(i -> Arguments.of(i >= 50, i % 50 >= 25, i % 25 / 5, i % 5));
  }

  @ParameterizedTest(name = "central: {0}, secure: {1}, our IO: {2}, its IO: {3}")
  @MethodSource("everyCombination")
  void bondsByTheMethodOfTheTable(boolean central, boolean secure, int own, int peers) {
    char method =
        (secure ? SECURE : LEGACY).get(central ? peers : own).charAt(central ? own : peers);
    rig.user.io = BY_CODE.get(own);
    rig.connect(central);
    Peer peer =
        new Peer(rig)
            .invited("0%d 00 %s 10 03 03".formatted(peers, secure ? "0d" : "05"))
            .accepted();
    if (!secure) {
      peer.legacy(method == 'J' ? 0 : rig.user.number).encrypt().sendLongTermKey();
    } else if (method == 'J' || method == 'C') {
      peer.publicKeys().singleRound().dhKeyChecks().encrypt();
    } else {
      peer.publicKeys().passkeyRounds(rig.user.number).dhKeyChecks().encrypt();
    }
    peer.sendIdentity();

    assertThat(peer.bonded).isCompleted();
    assertThat(rig.link.security())
        .isEqualTo(SecurityProperties.encrypted(16, method != 'J', secure, true));
    assertThat(rig.user.outcomes).containsExactly(true);
    switch (method) {
      case 'J' -> assertThat(rig.user.questions).isEmpty();
      case 'C' -> {
        assertThat(rig.user.questions).containsExactly("compare");
        assertThat(rig.user.number).isEqualTo(peer.number());
      }
      default ->
          assertThat(rig.user.questions)
              .containsExactly(method == (central ? 'R' : 'I') ? "show" : "type");
    }
  }

  @Test
  void asksForBondingSecureConnectionsAndKeysOfBothBearers() {
    rig.connect(true);
    rig.bond();
    assertThat(rig.sent()).containsExactly(hex("01 03 00 29 10 0b 0b"));
  }

  @Test
  void answersWithNoKeyOrFeatureThatWasNotOffered() {
    rig.openWindow();
    rig.connect(false);
    rig.receive("01 04 00 15 10 06 05");
    assertThat(rig.sent()).containsExactly(hex("02 03 00 01 10 02 01"));
    assertThat(rig.user.questions).containsExactly("authorize");
  }

  @BothRoles
  void legacyKeysAreTradedPeripheralFirstAndServeInEitherRoleAfterARestart(boolean central) {
    rig.connect(central);
    Peer peer = new Peer(rig).invited(Peer.LEGACY).accepted().legacy(0).encrypt();
    List<String> before = rig.sent();
    peer.sendLongTermKey().sendIdentity();
    List<String> after = rig.sent();
    assertThat(central ? before : after).isEmpty();
    List<String> keys = central ? after : before;
    assertThat(keys).hasSize(4).endsWith("08" + Rig.OWN_IRK, "0900" + Rig.LOCAL_HEX);

    Rig later = new Rig(rig.home);
    later.connect(true);
    assertThat(later.bench.commands(Rig.ENABLE_ENCRYPTION))
        .containsExactly(hex("2a00 0102030405060708 3412" + Peer.LTK));
    later.disconnect("13");
    later.connect(false);
    later.askKey(keys.get(1).substring(6) + keys.get(1).substring(2, 6));
    assertThat(later.bench.commands(Rig.KEY_REPLY))
        .containsExactly("2a00" + keys.get(0).substring(2));
  }

  @BothRoles
  void shortKeysAreMasked(boolean central) {
    rig.connect(central);
    new Peer(rig).invited("03 00 01 07 01 01").accepted().legacy(0).encrypt().sendLongTermKey();

    assertThat(Hex.of(rig.next("06"))).endsWith("00".repeat(9));
    assertThat(rig.link.security().keySize()).isEqualTo(7);
    assertThat(rig.bench.peer().leBond().orElseThrow().asCentral().orElseThrow().value())
        .isEqualTo(Hex.bytes("10111213141516" + "00".repeat(9)));
  }

  @BothRoles
  void theLevelComesAtOnceAndTheIdentityBeforeTheBond(boolean central) {
    rig.connect(central, Rig.PRIVATE);
    List<String> seen = new ArrayList<>();
    rig.link.onSecurityChange(
        () ->
            seen.add(
                rig.link.address()
                    + " "
                    + rig.link.security().level()
                    + " "
                    + rig.link.security().isBonded()));
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt();
    assertThat(rig.bench.controller.devices().get(Rig.PRIVATE.address()).snapshot().bondState())
        .isEqualTo(BondState.BONDING);
    CompletableFuture<Boolean> onDisk =
        peer.bonded.thenApply(unused -> new Bench(rig.home).peer().leBond().isPresent());
    peer.sendIdentity();

    assertThat(seen)
        .containsExactly(
            "70:81:94:0D:FB:AA ENCRYPTED false",
            "11:22:33:44:55:66 ENCRYPTED false",
            "11:22:33:44:55:66 ENCRYPTED true");
    assertThat(onDisk).isCompletedWithValue(true);
    assertThat(rig.bench.peer().snapshot().bondState()).isEqualTo(BondState.BONDED);
    assertThat(rig.bench.peer().leBond().orElseThrow().identityKey()).hasValue(Hex.bytes(Peer.IRK));
  }

  @Test
  void aSigningKeyThatWasNotAskedForIsDropped() {
    rig.connect(true);
    Peer peer = new Peer(rig).invited("03 00 29 10 03 07").justWorks().encrypt().sendIdentity();
    assertThat(peer.bonded).isNotDone();
    rig.receive("0a" + Peer.LTK);
    assertThat(peer.bonded).isCompleted();
    assertThat(rig.bench.peer().document().values().values())
        .noneMatch(value -> value.contains(Peer.LTK));
  }

  @BothRoles
  void withoutBondingTheLinkIsEncryptedAndNothingIsStored(boolean central) {
    rig.connect(central);
    Peer peer = new Peer(rig).invited("03 00 08 10 00 00").justWorks().encrypt();

    assertThat(rig.link.security()).isEqualTo(SecurityProperties.encrypted(16, false, true, false));
    assertThat(failureOf(peer.bonded)).hasMessageContaining("does not bond");
    assertThat(rig.secure(SecurityLevel.ENCRYPTED)).isCompleted();
    assertThat(rig.onDisk()).isEmpty();
  }

  @Test
  void keysMayJustOvertakeTheEncryptionChange() {
    rig.connect(true);
    Peer peer = new Peer(rig).invited(Peer.LEGACY).legacy(0).sendLongTermKey().sendIdentity();
    rig.bench.advance(Exchange.OVERTAKING.minusMillis(1));
    peer.encrypt();
    assertThat(peer.bonded).isCompleted();
  }

  @Test
  void aPairingRequestThatComesAsWeAreAboutToAskIsTheAnswer() {
    rig.user.io = IoCapability.DISPLAY_YES_NO;
    rig.openWindow();
    rig.connect(false);
    rig.bench.chip.frame(Bench.HANDLE, LeSecurity.CHANNEL, "01 01 00 0d 10 00 00");
    rig.secure(SecurityLevel.AUTHENTICATED);
    assertThat(rig.sent()).containsExactly(hex("02 01 00 0d 10 00 00"));
  }

  @Test
  void eachPairingHasItsOwnKeyPair() {
    rig.connect(true);
    byte[] first = new Peer(rig).invited(Peer.SECURE).publicKeys().stackKey;
    rig.receive("05 08");
    assertThat(new Peer(rig).invited(Peer.SECURE).publicKeys().stackKey).isNotEqualTo(first);
  }

  @Test
  void aCheckThatComesWhileTheUserComparesIsAnsweredAfterTheYes() {
    rig.user.io = IoCapability.DISPLAY_YES_NO;
    rig.user.agrees = new CompletableFuture<>();
    rig.connect(false);
    Peer peer = new Peer(rig).invited("01 00 0d 10 00 00").accepted().publicKeys().singleRound();
    peer.send("0d", peer.ownCheck());
    rig.askKey(Rig.NO_RAND_OR_EDIV);
    assertThat(rig.sent()).isEmpty();
    assertThat(rig.bench.commands(Rig.KEY_REPLY)).isEmpty();

    rig.user.agrees.complete(true);
    assertThat(rig.next("0d")).hasSize(16);
  }

  @BothRoles
  void callsAtTheSameTimeShareOnePairing(boolean central) {
    rig.connect(central);
    List<CompletableFuture<Void>> calls =
        List.of(rig.secure(SecurityLevel.ENCRYPTED), rig.secure(SecurityLevel.ENCRYPTED));
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt().sendIdentity();

    assertThat(calls).allSatisfy(call -> assertThat(call).isCompleted());
    assertThat(peer.bonded).isCompleted();
    assertThat(rig.user.outcomes).containsExactly(true);
  }
}
