package bt.radio.air;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClassicSecurityTest extends TwoHosts {
  private static final String KEY = "00112233445566778899aabbccddeeff";
  private static final String ANY_KEY = "xx".repeat(16);

  @ParameterizedTest
  @CsvSource({
    // IO capability, OOB, requirements of each side; Secure Connections; key type
    "010005, 010005, 00, 05",
    "010005, 010004, 01, 08",
    "010004, 010004, 01, 07",
    "010005, 030004, 00, 04",
    "000005, 010005, 01, 07",
    "020004, 010004, 00, 04"
  })
  void confirmationGivesTheKeyTypeOfTheModel(
      String ours, String theirs, String secure, String type) {
    a.ok(0x0C7A, "01");
    b.ok(0x0C7A, secure);
    exchangeCapabilities(ours, theirs);
    String value = a.event(0x33, "P xxxxxx00").substring(12);
    assertThat(value).isNotEqualTo("00000000");
    b.event(0x33, "P" + value);
    a.complete(0x042C, "P", "00 P");
    a.silent();
    b.complete(0x042C, "P", "00 P");
    paired(type);

    a.status(0x0413, "H 01", 0);
    for (Host host : List.of(a, b)) {
      host.event(0x08, "00 H" + (secure.equals("01") ? "02" : "01"));
      host.complete(0x1408, "H", "00 H 10");
    }
  }

  @Test
  void theDisplayedPasskeyPairs() {
    exchangeCapabilities("000005", "020005");
    String passkey = a.event(0x3B, "P xxxxxx00").substring(12);
    b.event(0x34, "P");
    b.complete(0x0C60, "P 01", "00 P");
    a.event(0x3C, "P 01");
    b.complete(0x042E, "P 40420f00", "12 P");
    b.complete(0x042E, "P" + passkey, "00 P");
    paired("05");
  }

  @Test
  void differentPasskeysFail() {
    exchangeCapabilities("020005", "020005");
    a.event(0x34, "P");
    b.event(0x34, "P");
    a.complete(0x042E, "P 01000000", "00 P");
    b.complete(0x042E, "P 02000000", "00 P");
    pairingFailed("05");
  }

  @Test
  void aDeclinedComparisonFailsAndLateAnswersAreDisallowed() {
    exchangeCapabilities("010005", "010005");
    a.event(0x33, "P xxxxxxxx");
    b.event(0x33, "P xxxxxxxx");
    b.complete(0x042D, "P", "00 P");
    pairingFailed("05");
    a.complete(0x042C, "P", "0c P");
  }

  @Test
  void theReasonForRefusingToPairReachesTheInitiator() {
    offerCapabilities("010005");
    b.complete(0x0434, "P 18", "00 P");
    pairingFailed("18");
  }

  @ParameterizedTest
  @CsvSource({"04 31323334 z12, 00", "04 31323335 z12, 05", "05 31323334 z12, 05"})
  void anOldControllerComparesPins(String pin, String status) {
    a.ok(0x0C56, "01");
    b = host(3, "no-ssp");
    b.complete(0x0C56, "01", "01");
    introduce(a, b);
    connect();
    requestAuthentication();
    a.complete(0x040C, "P", "00 P");
    a.event(0x16, "P");
    a.complete(0x040D, "P 04 31323334 ff z11", "00 P");
    b.event(0x16, "P");
    b.complete(0x040D, "P" + pin, "00 P");
    if (status.equals("00")) {
      sameKey("00");
    }
    a.event(0x06, status + "H");
  }

  @ParameterizedTest
  @CsvSource({"0x040B, " + KEY + ", 00, 0", "0x040B, z16, 05, 12", "0x040C, '', 06, 12"})
  void storedKeysAreComparedAndEncryptionNeedsAMatch(
      int reply, String key, String status, int encryption) {
    connect();
    a.status(0x0413, "H 01", 0x0C);
    a.complete(0x1408, "H", "0c H 00");
    requestAuthentication();
    a.complete(0x040B, "P" + KEY, "00 P");
    b.event(0x17, "P");
    b.complete(reply, "P" + key, "00 P");
    a.event(0x06, status + "H");
    b.status(0x0413, "H 01", encryption);
    if (encryption == 0) {
      a.event(0x08, "00 H 01");
      b.event(0x08, "00 H 01");
    }
  }

  @Test
  void bothSidesCanAuthenticateAtOnce() {
    connect();
    requestAuthentication();
    a.status(0x0411, "H", 0x0C);
    b.status(0x0411, "H", 0);
    a.complete(0x040B, "P" + KEY, "00 P");
    b.event(0x17, "P");
    b.complete(0x040B, "P" + KEY, "00 P");
    a.event(0x06, "00 H");
    b.event(0x06, "00 H");
    assertThat(clock.pending()).isZero();
  }

  @Test
  void aSilentHostCostsTheLinkAfterThirtySeconds() {
    offerCapabilities("010005");
    pass(29_999);
    a.silent();
    pass(1);
    pairingFailed("22");
    a.event(0x05, "00 H 22");
    b.event(0x05, "00 H 22");
  }

  private void requestAuthentication() {
    a.status(0x0411, "H", 0);
    a.event(0x17, "P");
  }

  private void offerCapabilities(String ours) {
    a.ok(0x0C56, "01");
    b.ok(0x0C56, "01");
    connect();
    requestAuthentication();
    a.complete(0x040C, "P", "00 P");
    a.event(0x31, "P");
    a.complete(0x042B, "P" + ours, "00 P");
    b.event(0x32, "P" + ours);
    b.event(0x31, "P");
  }

  private void exchangeCapabilities(String ours, String theirs) {
    offerCapabilities(ours);
    b.complete(0x042B, "P" + theirs, "00 P");
    a.event(0x32, "P" + theirs);
  }

  private void paired(String keyType) {
    a.event(0x36, "00 P");
    b.event(0x36, "00 P");
    sameKey(keyType);
    a.event(0x06, "00 H");
  }

  private void sameKey(String keyType) {
    b.event(0x18, "P" + a.event(0x18, "P" + ANY_KEY + keyType).substring(12));
  }

  private void pairingFailed(String status) {
    a.event(0x36, "05 P");
    b.event(0x36, "05 P");
    a.event(0x06, status + "H");
  }
}
