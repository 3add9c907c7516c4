package bt.itest.guards;

import static bt.itest.guards.Spelling.onAir;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.itest.guards.MockPeer.Generation;
import java.security.GeneralSecurityException;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * With the pairing window open, a key that would replace a stronger one: on one transport, or by
 * derivation from the other (Core 5.4, Vol 3, Part C, 14.1). The stored key must work afterwards.
 */
interface StrongerKeyCases extends Cases {
  /** Over BR/EDR, a Pairing Request for the LTK alone. */
  String DERIVE_LTK = "01 00 00 00 10 01 01";

  String DERIVATION_NOT_ALLOWED = "05 0e";

  @ParameterizedTest
  @CsvSource({
    "SECURE_CONNECTIONS," + MockPeer.JUST_WORKS,
    "SIMPLE_PAIRING," + MockPeer.COMPARES,
    "PIN," + MockPeer.COMPARES
  })
  default void aWeakerLinkKeyEndsTheLink(String generation, String capabilities) {
    MockPeer owner = scene().stranger();
    scene().bondClassic(owner, MockPeer.COMPARES);
    MockPeer impostor = scene().impostorOf(owner, Generation.valueOf(generation));
    MockLink link = impostor.connectClassic();
    scene().openWindow();

    impostor.pair(capabilities);

    assertThat(link.awaitEnd()).isEqualTo(ClassicSecurityCases.AUTHENTICATION_FAILURE);
    assertLinkKeyWorks(scene().impostorOf(impostor), owner.linkKey);
  }

  /** Just Works; legacy pairing with a passkey; a comparison with a shorter key. */
  @ParameterizedTest
  @ValueSource(
      strings = {MockPairing.JUST_WORKS + "10", "02 00 05 10", MockPairing.COMPARES + "0f"})
  default void aWeakerLePairingIsRefused(String features) throws Exception {
    MockPeer peer = scene().stranger();
    String key = scene().bondLe(peer, MockPairing.COMPARES, 16);
    scene().openWindow();

    peer.connectLe().channel(MockLink.SMP).exchange("01" + features + "00 00", "05 03");

    assertThat(peer.encryptLe(key)).isZero();
  }

  @Test
  default void aWeakerPairingCannotClaimTheIdentityOfABond() throws Exception {
    MockPeer owner = scene().stranger();
    String key = scene().bondLe(owner, MockPairing.COMPARES, 16);
    MockPeer other = scene().stranger();
    other.hide();

    MockChannel smp = pairClaiming(other, owner.address);

    smp.expect("05 0f");
    assertThat(smp.link.awaitEnd()).isEqualTo(ClassicSecurityCases.AUTHENTICATION_FAILURE);
    assertLongTermKeyWorks(owner, key);
  }

  @Test
  default void aPublicAddressIsBondedAsItselfWhateverItClaims() throws Exception {
    MockPeer owner = scene().stranger();
    String key = scene().bondLe(owner, MockPairing.COMPARES, 16);
    MockPeer other = scene().stranger();

    pairClaiming(other, owner.address);

    scene().expectBond(other, Bearer.LE);
    assertLongTermKeyWorks(owner, key);
  }

  @Test
  default void aWeakerLinkKeyGivesNoLongTermKey() throws Exception {
    MockPeer peer = scene().stranger();
    String key = scene().bondLe(peer, MockPairing.COMPARES, 16);
    MockLink link = scene().bondClassic(peer, MockPeer.JUST_WORKS);
    scene().openWindow();

    link.channel(MockLink.CLASSIC_SMP).exchange(DERIVE_LTK, DERIVATION_NOT_ALLOWED);

    scene().leave(peer);
    assertLongTermKeyWorks(peer, key);
  }

  @Test
  default void aWeakerLongTermKeyGivesNoLinkKey() throws Exception {
    MockPeer owner = scene().stranger();
    scene().bondClassic(owner, MockPeer.COMPARES);
    MockPeer impostor = scene().impostorOf(owner);

    assertThat(pairAskingForLinkKey(impostor)).as("the keys in the response").endsWith("0000");

    scene().leave(impostor);
    assertLinkKeyWorks(impostor, owner.linkKey);
  }

  @Test
  default void noKeyIsDerivedOnALinkInTheClear() {
    MockPeer owner = scene().stranger();
    scene().bondClassic(owner, MockPeer.COMPARES);
    scene().openWindow();

    scene()
        .impostorOf(owner)
        .connectClassic()
        .channel(MockLink.CLASSIC_SMP)
        .exchange(DERIVE_LTK, DERIVATION_NOT_ALLOWED);
  }

  @Test
  default void noKeyIsDerivedFromAnOldBondOutsideTheWindow() {
    MockPeer peer = scene().stranger();
    scene().bondClassic(peer, MockPeer.COMPARES);
    scene().leave(peer);

    assertLinkKeyWorks(peer, peer.linkKey)
        .channel(MockLink.CLASSIC_SMP)
        .exchange(DERIVE_LTK, DERIVATION_NOT_ALLOWED);
  }

  /** So the refusals above are for the stronger key, and not for a fault in the requests. */
  @Test
  default void keysAreDerivedWhereNoneIsStronger() throws Exception {
    MockPeer first = scene().stranger();
    scene()
        .bondClassic(first, MockPeer.JUST_WORKS)
        .channel(MockLink.CLASSIC_SMP)
        .exchange(DERIVE_LTK, "02 00 00 00 10 01 01");
    scene().expectBond(first, Bearer.LE);

    MockPeer second = scene().stranger();
    assertThat(pairAskingForLinkKey(second)).endsWith("0808");
    scene().expectBond(second, Bearer.CLASSIC);
  }

  /** Pairs on LE by Just Works, and distributes an identity. */
  private MockChannel pairClaiming(MockPeer peer, Address identity)
      throws GeneralSecurityException {
    scene().openWindow();
    MockPairing pairing = new MockPairing(peer, peer.connectLe());
    pairing.pair(MockPairing.JUST_WORKS + "10 02 00");
    pairing.smp.send("08" + "1d".repeat(16));
    pairing.smp.send("09 00" + onAir(identity));
    return pairing.smp;
  }

  /** Bonds on LE by Just Works, and gives the Pairing Response. */
  private String pairAskingForLinkKey(MockPeer peer) throws GeneralSecurityException {
    scene().openWindow();
    MockPairing pairing = new MockPairing(peer, peer.connectLe());
    String response = pairing.begin(MockPairing.JUST_WORKS + "10 08 08");
    pairing.finish();
    scene().expectBond(peer, Bearer.LE);
    return response;
  }

  private MockLink assertLinkKeyWorks(MockPeer peer, Optional<String> key) {
    scene().closeWindow();
    peer.linkKey = key;
    MockLink link = peer.connectClassic();
    assertThat(peer.authenticate()).isZero();
    assertThat(peer.encryptClassic(true)).isZero();
    link.signals.open(RFCOMM);
    return link;
  }

  private static void assertLongTermKeyWorks(MockPeer peer, String key) {
    peer.connectLe();
    assertThat(peer.encryptLe(key)).isZero();
  }
}
