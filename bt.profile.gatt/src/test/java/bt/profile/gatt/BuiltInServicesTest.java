package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.sdp.ServiceRecord;
import bt.testkit.FakeChannel;
import org.junit.jupiter.api.Test;

class BuiltInServicesTest extends GattFixture {
  @Test
  void discoveryFindsTheGapAndGattServices() {
    exchange(link(), "10 0100 ffff 0028", "11 06 0100 0500 0018 0600 0d00 0118");
    exchange(link(), "10 0e00 ffff 0028", "01 10 0e00 0a");
    exchange(link(), "06 0100 ffff 0028 0118", "07 0600 0d00");
    exchange(
        link(), "08 0600 0d00 0328", "09 07 0700 20 0800 052a 0a00 0a 0b00 292b 0c00 02 0d00 2a2b");
    exchange(link(), "04 0900 0900", "05 01 0900 0229");
  }

  @Test
  void nameAndAppearanceFollowTheSettings() {
    exchange(link(), "0a 0500", "0b 0000");
    stack.set("name", "Hub");
    stack.set("gatt.appearance", "832");
    exchange(link(), "08 0100 ffff 002a", "09 05 0300 487562");
    exchange(link(), "0a 0500", "0b 4003");
  }

  @Test
  void onClassicTheMtuIsThatOfL2cap() {
    stack.set("name", "n".repeat(100));
    FakeChannel channel = peer.open(0x1F, 48);
    exchange(channel, "02 0002", "01 02 0000 06");
    exchange(channel, "0a 0300", "0b" + "6e".repeat(47));
  }

  @Test
  void sdpRecordsGiveThePsmAndTheHandles() {
    assertThat(stack.records())
        .flatMap(ServiceRecord::serviceClasses)
        .containsExactly(Uuids.of(0x1800), Uuids.of(0x1801));
    ServiceRecord gatt = stack.records().get(1);
    assertThat(gatt.protocolParameter(Uuids.of(0x0100))).hasValue(0x1F);
    assertThat(gatt.protocolParameter(Uuids.of(0x0007))).hasValue(0x0006);
  }

  @Test
  void theProfileIsConnectedWhileABearerIsOpen() {
    link();
    assertThat(context.isConnected(ADDRESS)).isTrue();
    peer.dropLinks("gone");
    assertThat(context.isConnected(ADDRESS)).isFalse();
  }
}
