package bt.itest.guards;

import static bt.itest.guards.MockPairing.coordinate;
import static bt.itest.guards.Spelling.reversed;
import static bt.itest.guards.Spelling.u8;
import static bt.itest.guards.Spelling.zeros;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.Registration;
import bt.itest.harness.Client;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** LE pairing and encryption (Core 5.4, Vol 3, Part H, and Part C, 10.3). */
interface LeSecurityCases extends Cases {
  /** A Pairing Request or Response after its code: Just Works, 16 bytes, no keys to distribute. */
  String FEATURES = MockPairing.JUST_WORKS + "10 00 00";

  // Pairing Failed, by its reason.
  String CONFIRM_VALUE_FAILED = "05 04";
  String PAIRING_NOT_SUPPORTED = "05 05";
  String ENCRYPTION_KEY_SIZE = "05 06";
  String COMMAND_NOT_SUPPORTED = "05 07";
  String UNSPECIFIED_REASON = "05 08";
  String INVALID_PARAMETERS = "05 0a";
  String DHKEY_CHECK_FAILED = "05 0b";

  BigInteger P256_PRIME =
      new BigInteger("ffffffff00000001000000000000000000000000ffffffffffffffffffffffff", 16);

  @Test
  default void lePairingIsRefusedOutsideTheWindow() {
    smp(scene().stranger()).exchange("01" + FEATURES, PAIRING_NOT_SUPPORTED);
  }

  @Test
  default void anLeBondIsNotReplacedOutsideTheWindow() throws Exception {
    MockPeer owner = scene().stranger();
    scene().bondLe(owner, MockPairing.JUST_WORKS, 16);

    smp(scene().impostorOf(owner))
        .exchange("01" + MockPairing.COMPARES + "10 00 00", PAIRING_NOT_SUPPORTED);
  }

  @Test
  default void aSecurityRequestIsRefusedOutsideTheWindow() {
    MockPeer peer = scene().stranger();
    Registration hold =
        scene()
            .phone
            .service(Client.class)
            .call(profile -> completedFuture(profile.holdLeLink(peer.address)));
    try (hold) {
      peer.advertise().channel(MockLink.SMP).exchange("0b 09", PAIRING_NOT_SUPPORTED);
    }
  }

  @Test
  default void smpIgnoresPacketsOutsideAPairing() {
    MockChannel smp = smp(scene().stranger());
    scene().openWindow();

    List.of("03", "04", "06", "08", "0d", "ee").forEach(code -> smp.send(code + zeros(16)));
    smp.send("02" + FEATURES);

    // Only a peripheral may send a Security Request.
    smp.exchange("0b 09", COMMAND_NOT_SUPPORTED);
  }

  /** Where the public key is due: request, confirm, random, LTK, IRK and DHKey check. */
  @ParameterizedTest
  @CsvSource({"01, 6", "03, 16", "04, 16", "06, 16", "08, 16", "0d, 16"})
  default void smpFailsAPairingOnAPacketOutOfOrder(String code, int size) throws Exception {
    begunPairing().smp.exchange(code + "10".repeat(size), UNSPECIFIED_REASON);
  }

  @Test
  default void smpRefusesPacketsOfTheWrongSize() throws Exception {
    MockPairing pairing = begunPairing();

    pairing.smp.exchange("0c" + pairing.publicKey() + "00", INVALID_PARAMETERS);
    pairing.smp.exchange("01 03 00 09", INVALID_PARAMETERS);
    pairing.smp.exchange("01" + FEATURES + zeros(100), INVALID_PARAMETERS);
  }

  @ParameterizedTest
  @CsvSource({"00," + ENCRYPTION_KEY_SIZE, "06," + ENCRYPTION_KEY_SIZE, "11," + INVALID_PARAMETERS})
  default void aCentralsKeySizeMustBeInRange(String size, String refusal) {
    scene().openWindow();

    smp(scene().stranger()).exchange("01" + MockPairing.JUST_WORKS + size + "00 00", refusal);
  }

  @Test
  default void aPeripheralsShortKeyIsRefused() {
    askedToPair().exchange("02" + MockPairing.JUST_WORKS + "06 00 00", ENCRYPTION_KEY_SIZE);
  }

  @Test
  default void aShortLeKeyOpensNoValueThatNeedsAFullOne() throws Exception {
    MockPeer peer = scene().stranger();
    String key = scene().bondLe(peer, MockPairing.JUST_WORKS, 7);
    MockChannel att = AttCases.att(peer.connectLe());
    assertThat(peer.encryptLe(key)).isZero();
    String guarded = AttCases.handleOf(att, Offers.FULL_KEY_VALUE);

    att.exchange("0a" + AttCases.handleOf(att, Offers.ENCRYPTED_VALUE), "0b 42");
    att.exchange("0a" + guarded, "01 0a" + guarded + "0c");
  }

  @ParameterizedTest
  @ValueSource(strings = {"zeros", "y is zero", "y is one more", "x is past the prime"})
  default void aPublicKeyOffTheCurveIsRefused(String fault) throws Exception {
    MockPairing pairing = begunPairing();
    String x = pairing.publicKey().substring(0, 64);
    BigInteger y = coordinate(pairing.publicKey().substring(64));

    String key =
        switch (fault) {
          case "zeros" -> zeros(64);
          case "y is zero" -> x + zeros(32);
          case "y is one more" -> x + coordinate(y.add(BigInteger.ONE));
          // The curve has a point with this y, and an x of 0.
          default ->
              coordinate(P256_PRIME)
                  + reversed("66485c780e2f83d72433bd5d84a06bb6541c2af31dae871728bf856a174f93f4");
        };

    assertKeyRefused(pairing.smp, key, DHKEY_CHECK_FAILED);
  }

  @Test
  default void theDebugPublicKeyIsRefused() throws Exception {
    String key =
        reversed("20b003d2f297be2c5e2c83a7e9f9a5b9eff49111acf4fddbcc0301480e359de6")
            + reversed("dc809c49652aeb6d63329abf5a52155c766345c28fed3024741c8ed01589d28b");

    assertKeyRefused(begunPairing().smp, key, INVALID_PARAMETERS);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  default void aReflectedPublicKeyIsRefused(boolean mirrored) {
    MockChannel smp = askedToPair();
    String phones = smp.ask("02" + FEATURES);
    BigInteger y = coordinate(phones.substring(66));

    smp.exchange(
        phones.substring(0, 66) + coordinate(mirrored ? P256_PRIME.subtract(y) : y),
        DHKEY_CHECK_FAILED);
  }

  @Test
  default void aReflectedConfirmValueIsRefused() {
    MockChannel smp = askedToPair();
    String confirm = smp.ask("02 03 00 01 10 00 00");

    smp.exchange(confirm, CONFIRM_VALUE_FAILED);
  }

  @Test
  default void aWrongDhKeyCheckIsRefused() throws Exception {
    MockPairing pairing = begunPairing();
    pairing.tradeKeysAndNonces();

    pairing.smp.exchange("0d" + zeros(16), DHKEY_CHECK_FAILED);
  }

  @Test
  default void aStrangerIsToldToPairBeforeUsingWhatNeedsEncryption() {
    MockPeer peer = scene().stranger();
    MockLink link = peer.connectLe();

    int keyMissing = 0x06;
    assertThat(peer.encryptLe(zeros(16))).isEqualTo(keyMissing);
    assertRefusedInTheClear(link, 0x05, 0x0005);
  }

  @Test
  default void aBondedAddressIsToldToEncryptFirst() throws Exception {
    MockPeer owner = scene().stranger();
    scene().bondLe(owner, MockPairing.JUST_WORKS, 16);
    MockPeer impostor = scene().impostorOf(owner);

    assertRefusedInTheClear(impostor.connectLe(), 0x0F, 0x0008);
    int micFailure = 0x3D;
    assertThat(impostor.encryptLe(zeros(16))).isEqualTo(micFailure);
  }

  private void assertRefusedInTheClear(MockLink link, int attError, int channelResult) {
    MockChannel att = AttCases.att(link);
    String handle = AttCases.handleOf(att, Offers.ENCRYPTED_VALUE);

    att.send("52" + handle + "ba");
    att.exchange("0a" + handle, "01 0a" + handle + u8(attError));
    att.exchange("12" + handle + "ba", "01 12" + handle + u8(attError));
    att.exchange("16" + handle + "0000 ba", "01 16" + handle + u8(attError));
    assertThat(link.signals.connectLe(link.signals.newChannel(), Offers.ENCRYPTED_PSM))
        .isEqualTo(channelResult);
    assertThat(scene().offers.taken).isEmpty();
  }

  /** A peripheral may send its own key before it has checked the central's. */
  private static void assertKeyRefused(MockChannel smp, String key, String refusal) {
    smp.keeping(packet -> !packet.startsWith("0c")).exchange("0c" + key, refusal);
  }

  private static MockChannel smp(MockPeer central) {
    return central.connectLe().channel(MockLink.SMP);
  }

  /** With the phone as peripheral, after its Pairing Response. */
  private MockPairing begunPairing() throws GeneralSecurityException {
    scene().openWindow();
    MockPeer peer = scene().stranger();
    MockPairing pairing = new MockPairing(peer, peer.connectLe());
    pairing.begin(FEATURES);
    return pairing;
  }

  /** With the phone as central, after its Pairing Request. */
  private MockChannel askedToPair() {
    MockPeer peer = scene().stranger();
    scene().phone.adapter().pair(peer.address, Bearer.LE);
    MockChannel smp = peer.advertise().channel(MockLink.SMP);
    assertThat(smp.next()).startsWith("01");
    return smp;
  }
}
