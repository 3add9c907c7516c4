package bt.core.smp;

import static bt.core.bench.Bench.failureOf;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.bench.Bench;
import bt.core.device.LeBond;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.core.link.SecurityProperties;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Using a stored bond, and keeping it from being pushed out. */
class BondTest {
  private static final String WITH_THE_BOND =
      Bench.HANDLE_HEX + Rig.NO_RAND_OR_EDIV + Bench.KEY_HEX;

  private Rig rig;

  @BeforeEach
  void start(@TempDir Path home) {
    rig = new Rig(home);
    rig.bench.peer().bond(Rig.bond(false));
  }

  @Test
  void aCentralEncryptsAtOnceAndCallersShareThat() {
    rig.connect(true);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
    rig.receive("0b 01");
    assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION)).containsExactly(WITH_THE_BOND);
    assertThat(secured).isNotDone();
    rig.encrypted();

    assertThat(secured).isCompleted();
    assertThat(rig.link.security()).isEqualTo(SecurityProperties.encrypted(16, false, true, true));
    assertThat(rig.sent()).isEmpty();
  }

  @Test
  void aSecurityRequestOnAnEncryptedLinkRefreshesTheKey() {
    encryptAsCentral();
    rig.receive("0b 09");
    assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION)).containsExactly(WITH_THE_BOND);
    rig.bench.event(0x30, "00" + Bench.HANDLE_HEX);
    assertThat(rig.secure(SecurityLevel.ENCRYPTED)).isCompleted();
    assertThat(rig.bench.commands(Rig.DISCONNECT)).isEmpty();
  }

  @Test
  void aSecurityRequestForMoreThanTheBondGivesNeedsTheWindow() {
    encryptAsCentral();
    rig.receive("0b 0d");
    assertThat(rig.sent()).containsExactly("0505");
    rig.openWindow();
    rig.receive("0b 0d");
    assertThat(rig.next("01")).hasSize(6);
  }

  @Test
  void aSecurityRequestForSecureConnectionsReplacesALegacyBondInTheWindow() {
    LeBond keys = Rig.bond(false);
    rig.bench
        .peer()
        .bond(
            new LeBond(keys.asCentral(), keys.asPeripheral(), 16, false, false, Optional.empty()));
    encryptAsCentral();
    rig.receive("0b 09");
    assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION)).containsExactly(WITH_THE_BOND);
    rig.bench.event(0x30, "00" + Bench.HANDLE_HEX);

    rig.openWindow();
    rig.receive("0b 09");
    Peer peer = new Peer(rig).offer("03 00 09 10 00 00").justWorks();
    rig.bench.event(0x30, "00" + Bench.HANDLE_HEX);
    assertThat(rig.link.security()).isEqualTo(SecurityProperties.encrypted(16, false, true, true));
    assertThat(storedKey()).isEqualTo(Hex.of(peer.key));
  }

  @Test
  void aBondThatIsNotGoodEnoughIsReplacedByAnAuthenticatedOne() {
    rig.user.io = IoCapability.DISPLAY_YES_NO;
    encryptAsCentral();
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.AUTHENTICATED);
    Peer peer = new Peer(rig).offer("01 00 0d 10 00 00").publicKeys().singleRound().dhKeyChecks();
    assertThat(rig.link.security().level()).isEqualTo(SecurityLevel.ENCRYPTED);
    rig.bench.event(0x30, "00" + Bench.HANDLE_HEX);

    assertThat(secured).isCompleted();
    assertThat(rig.link.security()).isEqualTo(SecurityProperties.encrypted(16, true, true, true));
    assertThat(storedKey()).isEqualTo(Hex.of(peer.key));
  }

  @Test
  void aPeripheralAsksAndAnswersFromTheBond() {
    rig.connect(false);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
    assertThat(rig.sent()).containsExactly("0b29");
    rig.askKey(Rig.NO_RAND_OR_EDIV);
    assertThat(rig.bench.commands(Rig.KEY_REPLY)).containsExactly(Bench.HANDLE_HEX + Bench.KEY_HEX);
    assertThat(rig.link.isEncrypted()).isFalse();
    rig.encrypted();
    assertThat(secured).isCompleted();
  }

  @Test
  void aCentralThatKeepsToAWeakBondIsAskedTwice() {
    rig.user.io = IoCapability.DISPLAY_YES_NO;
    rig.connect(false);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.AUTHENTICATED);
    for (int i = 0; i < 2; i++) {
      assertThat(rig.sent()).containsExactly("0b2d");
      rig.askKey(Rig.NO_RAND_OR_EDIV);
      rig.encrypted();
    }
    assertThat(failureOf(secured)).hasMessageContaining("not authenticated");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0100000000000000 0000", "0000000000000000 0100"})
  void anotherRandOrEdivGetsNoKey(String randAndEdiv) {
    rig.connect(false);
    rig.askKey(randAndEdiv);
    assertThat(rig.bench.commands(Rig.KEY_REFUSAL)).containsExactly(Bench.HANDLE_HEX);
    assertThat(rig.bench.commands(Rig.KEY_REPLY)).isEmpty();
  }

  @Test
  void keyMissingRaisesOneEventAndKeepsTheBond() {
    for (int i = 0; i < 2; i++) {
      rig.connect(true);
      CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
      rig.bench.event(0x08, "06" + Bench.HANDLE_HEX + "00");
      assertThat(failureOf(secured)).hasMessageContaining("forgotten the bond");
      assertThat(failureOf(rig.secure(SecurityLevel.ENCRYPTED)))
          .hasMessageContaining("forgotten the bond");
      assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION)).hasSize(1);
      rig.disconnect("13");
    }
    assertThat(rig.sent()).isEmpty();
    assertThat(rig.bench.events).extracting(Event::type).containsExactly("key-missing");
    assertThat(storedKey()).isEqualTo(Bench.KEY_HEX);

    encryptAsCentral();
    assertThat(rig.bench.peer().isKeyMissing()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"06, forgotten the bond", "3d, has a different key"})
  void aLinkThatEndsOverTheKeySaysSo(String reason, String words) {
    rig.connect(true);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
    rig.disconnect(reason);
    assertThat(failureOf(secured)).hasMessageContaining(words);
    assertThat(storedKey()).isEqualTo(Bench.KEY_HEX);
  }

  @Test
  void aCentralThatAnswersOurRequestByPairingHasLostTheBond() {
    rig.connect(false);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
    rig.receive("01" + Peer.SECURE);

    assertThat(rig.sent()).containsExactly("0b29", "0505");
    assertThat(failureOf(secured)).hasMessageContaining("forgotten the bond");
    assertThat(rig.bench.events).extracting(Event::type).containsExactly("key-missing");
  }

  @Test
  void aDeviceThatHasLostTheBondMayPairAgainWhileTheWindowIsOpen() {
    rig.openWindow();
    rig.connect(false);
    Peer peer = new Peer(rig).offer(Peer.SECURE).justWorks().encrypt().sendIdentity();
    assertThat(storedKey()).isEqualTo(Hex.of(peer.key));
  }

  @Test
  void encryptionThatGoesOffEndsTheLink() {
    encryptAsCentral();
    rig.bench.event(0x08, "00" + Bench.HANDLE_HEX + "00");
    assertThat(rig.link.isEncrypted()).isFalse();
    assertThat(rig.bench.commands(Rig.DISCONNECT)).containsExactly("2a0005");
  }

  @Test
  void encryptionThatNeverComesEndsTheLink() {
    rig.connect(true);
    CompletableFuture<Void> secured = rig.secure(SecurityLevel.ENCRYPTED);
    rig.bench.advance(Exchange.LIMIT);
    assertThat(failureOf(secured).reason()).isEqualTo(Reason.TIMEOUT);
    assertThat(rig.bench.commands(Rig.DISCONNECT)).containsExactly("2a0005");
  }

  @ParameterizedTest
  @CsvSource({"true, 03 00 09 10 03 03", "false, 03 00 01 10 03 03", "false, 03 00 09 0f 03 03"})
  void aWeakerPairingIsRefused(boolean authenticated, String features) {
    rig.bench.peer().bond(Rig.bond(authenticated));
    rig.openWindow();
    rig.connect(false);
    new Peer(rig).offer(features);
    assertThat(rig.sent()).containsExactly("0503");
  }

  @BothRoles
  void aClaimedIdentityDoesNotTakeAStrongerBond(boolean central) {
    rig.bench.peer().bond(Rig.bond(true));
    rig.openWindow();
    assertClaimRefused(central);
    assertThat(storedKey()).isEqualTo(Bench.KEY_HEX);
  }

  @BothRoles
  void anInvitationDoesNotCoverAnotherDevicesBond(boolean central) {
    assertClaimRefused(central);
    assertThat(storedKey()).isEqualTo(Bench.KEY_HEX);
  }

  @Test
  void aClaimedIdentityDoesNotJoinAStrongerClassicBond() {
    rig.bench.peer().forget();
    rig.bench.peer().bond(new LinkKey(Hex.bytes(Bench.KEY_HEX), 5));
    rig.openWindow();
    assertClaimRefused(true);
    assertThat(rig.bench.peer().leBond()).isEmpty();
  }

  @BothRoles
  void anotherBondsIdentityKeyStaysWithThatBond(boolean central) {
    RemoteDevice holder = giveTheIdentityKeyToAnother();
    rig.connect(central);
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt().sendIdentity();

    assertThat(storedKey()).isEqualTo(Hex.of(peer.key));
    assertThat(rig.bench.peer().leBond().flatMap(LeBond::identityKey)).isEmpty();
    assertThat(holder.leBond().flatMap(LeBond::identityKey)).isPresent();
  }

  @BothRoles
  void aDeviceThatHidesBehindAnotherBondsIdentityKeyIsRefused(boolean central) {
    RemoteDevice holder = giveTheIdentityKeyToAnother();
    rig.connect(central, Rig.PRIVATE);
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt();
    rig.sent();
    peer.sendIdentity();

    assertThat(rig.sent()).containsExactly("050f");
    assertThat(failureOf(peer.bonded)).hasMessageContaining("identity key of " + holder.address());
    assertThat(rig.bench.peer().leBond()).isEmpty();
  }

  @BothRoles
  void aDeviceWithALastingAddressIsBondedUnderItWhateverItClaims(boolean central) {
    LeAddress lasting = new LeAddress(Address.parse("E0:00:00:00:00:07"), true);
    rig.connect(central, lasting);
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt().sendIdentity();

    assertThat(peer.bonded).isCompleted();
    assertThat(rig.link.address()).isEqualTo(lasting.address());
    assertThat(
            rig.bench
                .controller
                .devices()
                .get(lasting.address())
                .leBond()
                .orElseThrow()
                .identityKey())
        .isEmpty();
    assertThat(storedKey()).isEqualTo(Bench.KEY_HEX);
  }

  private RemoteDevice giveTheIdentityKeyToAnother() {
    rig.bench.peer().forget();
    LeBond keys = Rig.bond(false);
    RemoteDevice holder = rig.bench.controller.devices().get(Address.parse("00:11:22:00:00:01"));
    holder.bond(
        new LeBond(
            keys.asCentral(),
            keys.asPeripheral(),
            16,
            false,
            true,
            Optional.of(Hex.bytes(Peer.IRK))));
    return holder;
  }

  private void assertClaimRefused(boolean central) {
    rig.connect(central, Rig.PRIVATE);
    Peer peer = new Peer(rig).invited(Peer.SECURE).justWorks().encrypt();
    rig.sent();
    peer.sendIdentity();

    assertThat(rig.sent()).containsExactly("050f");
    assertThat(failureOf(peer.bonded)).hasMessageContaining("11:22:33:44:55:66, which has a bond");
    assertThat(rig.link.address()).isEqualTo(Rig.PRIVATE.address());
    assertThat(rig.bench.commands(Rig.DISCONNECT)).containsExactly("2a0005");
  }

  private void encryptAsCentral() {
    rig.connect(true);
    assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION)).containsExactly(WITH_THE_BOND);
    rig.encrypted();
  }

  private String storedKey() {
    return Hex.of(
        rig.onDisk()
            .flatMap(RemoteDevice::leBond)
            .flatMap(LeBond::asCentral)
            .orElseThrow()
            .value());
  }
}
