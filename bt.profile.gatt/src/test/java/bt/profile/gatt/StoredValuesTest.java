package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.BondState;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.RemoteAttribute;
import bt.testkit.Hex;
import org.junit.jupiter.api.Test;

/** Values in the formats of release 0.1.0, which every later version must read. */
class StoredValuesTest extends ClientFixture {
  private static final String SERVICE_KEY = "7b38b23b39cf789c";
  private static final String HASH = "08cddec4c06689ab3409549c0d45a9f7";

  private final Characteristic value =
      Characteristic.builder(VALUE)
          .readable(Access.OPEN, () -> new byte[0])
          .writable(Access.OPEN, bytes -> {})
          .notifying(Access.OPEN)
          .indicating(Access.OPEN)
          .build();

  @Test
  void aServiceGetsItsStoredHandles() {
    stack.storage().put("handles", Hex.bytes("01" + SERVICE_KEY + "4000 4300"));
    publish(value);
    exchange(link(), "10 0e00 ffff 0028", "11 06 4000 4300 0d18");
  }

  @Test
  void aBondedClientIsStillSubscribedAndChangeAware() {
    byte[] stored = Hex.bytes("01 01" + HASH + SERVICE_KEY + "0000 01");
    peer.withBondState(BondState.BONDED).storage().put("client.le", stored.clone());
    publish(value);
    encryptWithBond(link());
    value.send(Hex.bytes("aa"));
    expect(link(), "1b 2200 aa");
    assertThat(peer.storage().get("client.le").orElseThrow()).isEqualTo(stored);
  }

  @Test
  void aCacheSparesTheDiscovery() {
    String services = "0100 020d18 01 1000 1300 0000 0100 02372a 1200 1e 0100 020229 1300";
    peer.withBondState(BondState.BONDED);
    peer.storage().put("cache", Hex.bytes("01 0700000000000000 03 00 0000" + services));
    encryptWithBond(link());
    client().read(new RemoteAttribute(ADDRESS, VALUE, 0x12, 7));
    serve(link(), "02 0502", "03 1700");
    serveNothing(link(), READ_HASH);
    expect(link(), "0a 1200");
    assertThat(peer.storage().get("cache").orElseThrow()).endsWith(Hex.bytes(services));
  }
}
