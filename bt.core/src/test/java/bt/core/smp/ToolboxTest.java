package bt.core.smp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.math.BigInteger;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.spec.ECGenParameterSpec;
import java.security.spec.ECParameterSpec;
import java.security.spec.ECPoint;
import java.security.spec.ECPrivateKeySpec;
import java.security.spec.ECPublicKeySpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sample data of Core 5.4, Vol 3, Part H (2.2 and Appendix D), and Vol 2, Part G, 7.1.2. */
class ToolboxTest {
  static final String DEBUG_X = "20b003d2f297be2c5e2c83a7e9f9a5b9eff49111acf4fddbcc0301480e359de6";
  static final String DEBUG_Y = "dc809c49652aeb6d63329abf5a52155c766345c28fed3024741c8ed01589d28b";

  private static final String PRIVATE_A =
      "3f49f6d4a3c55f3874c9b3e3d2103f504aff607beb40b7995899b8a6cd3c1abd";
  private static final byte[] U = printed(DEBUG_X);
  private static final byte[] V =
      printed("55188b3d32f6bb9a900afcfbeed4e72a59cb9ac2f19d7cfb6b4fdd49f47fc5fd");
  private static final byte[] DHKEY =
      printed("ec0234a357c8ad05341010a60a397d9b99796b13b4f866f1868d34f373bfa698");
  private static final byte[] N1 = printed("d5cb8454d177733effffb2ec712baeab");
  private static final byte[] N2 = printed("a6e8e7cc25a75f6e216583f7ff3dc4cf");
  private static final byte[] MAC_KEY = printed("2965f176a1084a02fd3f6a20ce636e20");
  private static final byte[] KEY = printed("ec0234a357c8ad05341010a60a397d9b");
  private static final LeAddress A1 = new LeAddress(Address.parse("56123737bfce"), false);
  private static final LeAddress A2 = new LeAddress(Address.parse("a713702dcfc1"), false);

  /** The specification prints the most significant byte first. */
  static byte[] printed(String hex) {
    return Toolbox.reversed(Hex.bytes(hex));
  }

  static byte[] point(String x, String y) {
    return printed(y + x);
  }

  @Test
  void eGivesTheBlockOfTheAddressHashSample() {
    assertThat(Toolbox.e(KEY, printed("00000000000000000000000000708194")))
        .isEqualTo(printed("159d5fb72ebe2311a48c1bdcc40dfbaa"));
  }

  @Test
  void c1() {
    assertThat(
            Toolbox.c1(
                new byte[16],
                printed("5783d52156ad6f0e6388274ec6702ee0"),
                printed("07071000000101"),
                printed("05000800000302"),
                new LeAddress(Address.parse("a1a2a3a4a5a6"), true),
                new LeAddress(Address.parse("b1b2b3b4b5b6"), false)))
        .isEqualTo(printed("1e1e3fef878988ead2a74dc5bef13b86"));
  }

  @Test
  void s1() {
    assertThat(
            Toolbox.s1(
                new byte[16],
                printed("000f0e0d0c0b0a091122334455667788"),
                printed("010203040506070899aabbccddeeff00")))
        .isEqualTo(printed("9a1fe1f0e8b0f49b5b4216ae796da062"));
  }

  @ParameterizedTest
  @CsvSource({
    "0, bb1d6929e95937287fa37d129b756746",
    "16, 070a16b46b4d4144f79bdd9dd04a287c",
    "40, dfa66747de9ae63030ca32611497c827",
    "64, 51f0bebf7e3b9d92fc49741779363cfe"
  })
  void cmac(int length, String expected) {
    String message =
        "6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51"
            + "30c81c46a35ce411e5fbc1191a0a52eff69f2445df4f9b17ad2b417be66c3710";
    assertThat(
            Toolbox.cmac(
                printed("2b7e151628aed2a6abf7158809cf4f3c"),
                printed(message.substring(0, 2 * length))))
        .isEqualTo(printed(expected));
  }

  @Test
  void f4() {
    assertThat(Toolbox.f4(U, V, N1, 0)).isEqualTo(printed("f2c916f107a9bd1cf1eda1bea974872d"));
  }

  @Test
  void f5() {
    Toolbox.Keys keys = Toolbox.f5(DHKEY, N1, N2, A1, A2);
    assertThat(keys.macKey()).isEqualTo(MAC_KEY);
    assertThat(keys.longTermKey()).isEqualTo(printed("6986791169d7cd23980522b594750a38"));
  }

  @Test
  void f6() {
    byte[] r = printed("12a3343bb453bb5408da42d20c2d0fc8");
    assertThat(Toolbox.f6(MAC_KEY, N1, N2, r, printed("010102"), A1, A2))
        .isEqualTo(printed("e3c473989cd0e8c5d26c0b09da958f61"));
  }

  @Test
  void g2() {
    assertThat(Toolbox.g2(U, V, N1, N2)).isEqualTo(0x2f9ed5baL);
  }

  @Test
  void h6() {
    assertThat(Toolbox.h6(KEY, "lebr")).isEqualTo(printed("2d9ae102e76dc91ce8d3a9e280b16399"));
  }

  @Test
  void h7() {
    assertThat(Toolbox.h7(printed("000000000000000000000000746d7031"), KEY))
        .isEqualTo(printed("fb173597c6a3c0ecd2998c2a75a57011"));
  }

  @ParameterizedTest
  @CsvSource({"true, 287ad379dca402530a39f1f43047b835", "false, bc1ca4ef633fc1bd0d8230afee388fb0"})
  void longTermKeyToLinkKey(boolean ct2, String expected) {
    assertThat(Toolbox.linkKeyFrom(printed("368df9bce3264b58bd066c33334fbf64"), ct2))
        .isEqualTo(printed(expected));
  }

  @ParameterizedTest
  @CsvSource({"true, e85e09eb5eccb3e269418a133211bc79", "false, a813fb72f1a3dfa18a2c9a43f10d0a30"})
  void linkKeyToLongTermKey(boolean ct2, String expected) {
    assertThat(Toolbox.longTermKeyFrom(printed("05040302010009080706050403020100"), ct2))
        .isEqualTo(printed(expected));
  }

  @Test
  void maskingZeroesTheMostSignificantBytes() {
    assertThat(Toolbox.masked(printed("123456789abcdef0123456789abcdef0"), 7))
        .isEqualTo(printed("0000000000000000003456789abcdef0"));
  }

  @Test
  void p256() throws GeneralSecurityException {
    AlgorithmParameters named = AlgorithmParameters.getInstance("EC");
    named.init(new ECGenParameterSpec("secp256r1"));
    ECParameterSpec curve = named.getParameterSpec(ECParameterSpec.class);
    KeyFactory keys = KeyFactory.getInstance("EC");
    ECPoint shown = new ECPoint(new BigInteger(DEBUG_X, 16), new BigInteger(DEBUG_Y, 16));
    EcdhKey a =
        new EcdhKey(
            new KeyPair(
                keys.generatePublic(new ECPublicKeySpec(shown, curve)),
                keys.generatePrivate(new ECPrivateKeySpec(new BigInteger(PRIVATE_A, 16), curve))));

    assertThat(a.publicKey()).isEqualTo(point(DEBUG_X, DEBUG_Y));
    assertThat(
            a.agree(
                point(
                    "1ea1f0f01faf1d9609592284f19e4c0047b58afd8615a69f559077b22faaa190",
                    "4c55f33e429dad377356703a9ab85160472d1130e28e36765f89aff915b1214a")))
        .isEqualTo(DHKEY);
  }
}
