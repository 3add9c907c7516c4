package bt.console.command.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattSubscription;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.console.Stub;
import bt.console.command.FakeUser;
import bt.console.command.HexText;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine.ParameterException;

class GattTest {
  private static final String PEER = "00:00:00:00:00:01";

  private final FakeUser user = new FakeUser();
  private final List<String> writes = new ArrayList<>();

  GattTest() {
    List<RemoteService> services =
        List.of(
            service(0x180F, 0x2A19, 3, Property.WRITE, Property.WRITE_WITHOUT_RESPONSE),
            service(0x1815, 0x2A19, 7, Property.WRITE_WITHOUT_RESPONSE),
            service(0x180D, 0x2A37, 11, Property.NOTIFY));
    user.published.add(
        Stub.of(
            GattClient.class,
            Map.of(
                "services", completedFuture(services),
                "write", recording("request"),
                "writeWithoutResponse", recording("command"))));
  }

  @Test
  void takesHexAsPeopleTypeIt() throws Exception {
    for (String hex :
        List.of("01ff", "0X01FF", "01:ff", "01-FF", "1 ff", "0x1, 0xff", "\\x01\\xff")) {
      user.runs(new GattWrite(), PEER, "2a19", hex);
    }
    assertThat(writes).hasSize(7).containsOnly("request 3 01ff");
  }

  @Test
  void writesNothingThatIsInDoubt() {
    for (String hex : List.of("1ff", "0x", "hello", "[1, 10]", "00".repeat(513))) {
      assertThatThrownBy(() -> user.runs(new GattWrite(), PEER, "2a19", hex))
          .isInstanceOf(ParameterException.class);
    }
    assertThat(writes).isEmpty();
  }

  @Test
  void theServiceChoosesAmongTwinsAndThePropertiesTheProcedure() throws Exception {
    user.runs(new GattWrite(), PEER, "battery level", "--service", "1815", "--text", "hi");
    assertThat(writes).containsExactly("command 7 6869");
    assertThatThrownBy(() -> user.runs(new GattRead(), PEER, "2a37", "--service", "180f"))
        .hasMessageContaining(
            "has no characteristic 2a37 (Heart Rate Measurement) in the service 180f");
  }

  @Test
  void aSubscriptionOutlivesALostLinkAndEndsAtItsCount() throws Exception {
    user.onPublish =
        published -> {
          GattSubscription subscription = (GattSubscription) published;
          subscription.received(HexText.parse("0048"));
          subscription.interrupted(new BluetoothException(Reason.DISCONNECTED, "gone"));
          Stream.of("012c01", "01", "0049").map(HexText::parse).forEach(subscription::received);
        };
    user.runs(new GattSubscribe(), PEER, "2a37", "--count", "3");
    assertThat(user.out).containsExactly("0048  72 bpm", "012c01  300 bpm", "01");
    assertThat(user.err).containsExactly("gone; waiting to subscribe again");
  }

  @Test
  void aSubscriptionThatCannotWorkEnds() {
    assertThatThrownBy(() -> user.runs(new GattSubscribe(), PEER, "2a19"))
        .hasMessageContaining("neither notifies nor indicates");
    BluetoothException refusal = new BluetoothException(Reason.REFUSED, "no");
    user.onPublish = published -> ((GattSubscription) published).interrupted(refusal);
    assertThatThrownBy(() -> user.runs(new GattSubscribe(), PEER, "2a37")).isSameAs(refusal);
  }

  @Test
  void standardValuesAreReadUnlessTheyMeanUnknown() {
    UUID temperature = Uuids.of(0x2A6E);
    assertThat(StandardValues.line(temperature, HexText.parse("fbff"))).isEqualTo("fbff  -0.05 °C");
    assertThat(StandardValues.line(temperature, HexText.parse("0080"))).isEqualTo("0080");
    assertThat(StandardValues.line(Uuids.of(0x2A6F), HexText.parse("8813")))
        .isEqualTo("8813  50.00 %");
    assertThat(StandardValues.line(Uuids.of(0x2A19), HexText.parse("ff"))).isEqualTo("ff");
  }

  private Function<Object[], Object> recording(String procedure) {
    return call -> {
      int handle = ((RemoteAttribute) call[0]).handle();
      writes.add(procedure + " " + handle + " " + HexText.of((byte[]) call[1]));
      return completedFuture(null);
    };
  }

  private static RemoteService service(int service, int member, int handle, Property... allowed) {
    RemoteAttribute value = new RemoteAttribute(Address.parse(PEER), Uuids.of(member), handle, 0);
    return new RemoteService(
        Uuids.of(service),
        true,
        handle - 2,
        handle,
        List.of(),
        List.of(new RemoteCharacteristic(value, Set.of(allowed), List.of())));
  }
}
