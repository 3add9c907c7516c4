package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A secret at 0x22, with its client configuration at 0x23. */
class PermissionsTest extends GattFixture {
  private final List<String> touched = new ArrayList<>();

  private Characteristic publishSecret(Access access) {
    Characteristic secret =
        Characteristic.builder(VALUE)
            .readable(
                access,
                () -> {
                  touched.add("read");
                  return Hex.bytes("5e");
                })
            .writable(access, value -> touched.add("write"))
            .withoutResponse()
            .notifying(access)
            .build();
    publish(secret);
    return secret;
  }

  /** Core 5.4, Vol 3, Part C, table 10.2. */
  @ParameterizedTest
  @CsvSource({
    "ENCRYPTED, 7, NONE, OPEN, 0, 05",
    "ENCRYPTED, 7, BONDED, OPEN, 0, 0f",
    "AUTHENTICATED, 7, NONE, OPEN, 0, 05",
    "AUTHENTICATED, 7, BONDED, OPEN, 0, 0f",
    "AUTHENTICATED, 7, BONDED, ENCRYPTED, 16, 05",
    "ENCRYPTED, 16, BONDED, AUTHENTICATED, 15, 0c"
  })
  void everyProcedureIsRefused(
      SecurityLevel needed,
      int keySize,
      BondState bond,
      SecurityLevel had,
      int hadSize,
      String error) {
    publishSecret(new Access(needed, keySize));
    FakeChannel channel = peer.withBondState(bond).openFixed(4);
    channel.setSecurity(had, hadSize, false);
    for (String request :
        List.of(
            "0a 2200",
            "0c 2200 0000",
            "08 0100 ffff 372a",
            "0e 0300 2200",
            "20 0300 2200",
            "12 2200 01",
            "16 2200 0000 01")) {
      exchange(channel, request, "01" + request.substring(0, 2) + "2200" + error);
    }
    exchange(channel, "12 2300 0100", "01 12 2300" + error);
    exchange(channel, "06 0100 ffff 372a 5e", "01 06 0100 0a");
    channel.receive("52 2200 01");
    assertThat(touched).isEmpty();
  }

  @Test
  void aLinkThatIsGoodEnoughGetsThrough() {
    publishSecret(Access.AUTHENTICATED);
    link().setSecurity(SecurityLevel.AUTHENTICATED, 16, false);
    exchange(link(), "0a 2200", "0b 5e");
    exchange(link(), "06 0100 ffff 372a 5e", "07 2200 2200");
    link().receive("52 2200 01");
    assertThat(touched).containsExactly("read", "read", "write");
  }

  @Test
  void readByTypeStopsBeforeAProtectedValue() {
    publish(
        Characteristic.builder(VALUE).readable(Access.OPEN, () -> Hex.bytes("01")).build(),
        Characteristic.builder(VALUE).readable(Access.ENCRYPTED, () -> Hex.bytes("5e")).build());
    exchange(link(), "08 0100 ffff 372a", "09 03 2200 01");
  }

  @Test
  void executeAndNotificationsCheckTheLinkAsItIsThen() {
    Characteristic secret = publishSecret(Access.AUTHENTICATED);
    link().setSecurity(SecurityLevel.AUTHENTICATED, 16, false);
    exchange(link(), "12 2300 0100", "13");
    exchange(link(), "16 2200 0000 01", "17 2200 0000 01");
    link().setSecurity(SecurityLevel.ENCRYPTED, 16, false);
    secret.send(new byte[1]);
    exchange(link(), "18 01", "01 18 2200 05");
    expectNothing(link());
    assertThat(touched).isEmpty();
  }
}
