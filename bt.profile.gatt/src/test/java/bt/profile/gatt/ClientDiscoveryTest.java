package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteService;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ClientDiscoveryTest extends ClientFixture {
  private static final String LONG_UUID = "ffeeddccbbaa99887766554433221100";

  @Test
  void aCallHoldsTheLinkUntilItsDeadline() {
    CompletableFuture<Integer> mtu = client().mtu(ADDRESS);
    assertThat(peer.leHolds()).isOne();
    stack.advance(Duration.ofSeconds(20));
    assertThat(failure(mtu)).hasMessageContainingAll("00:11:22:33:44:55", "out of range");
    assertThat(peer.leHolds()).isZero();
  }

  @Test
  void aLinkThatFailsAtOnceIsMadeAgain() {
    CompletableFuture<Integer> mtu = client().mtu(ADDRESS);
    link();
    greet(reconnect());
    assertThat(result(mtu)).isEqualTo(23);
  }

  @Test
  void crossedMtuRequestsAreBothAnswered() {
    CompletableFuture<Integer> mtu = client().mtu(ADDRESS);
    expect(link(), "02 0502");
    exchange(link(), "02 b900", "03 0502");
    link().receive("03 b900");
    serveNothing(link(), READ_HASH);
    serveNothing(link(), FIND_GATT);
    assertThat(result(mtu)).isEqualTo(185);
  }

  @ParameterizedTest
  @CsvSource({"03 ffff, 517", "03 0500, 23", "01 02 0000 06, 23", "03, 23"})
  void theMtuStaysWithinItsLimits(String response, int expected) {
    CompletableFuture<Integer> mtu = client().mtu(ADDRESS);
    serve(link(), "02 0502", response);
    serveNothing(link(), READ_HASH);
    serveNothing(link(), FIND_GATT);
    assertThat(result(mtu)).isEqualTo(expected);
  }

  @Test
  void aSecondaryServiceWithALongUuidIsFoundThroughItsInclude() {
    CompletableFuture<List<RemoteService>> found = client().services(ADDRESS);
    FakeChannel channel = link();
    greet(channel);
    serve(channel, FIND_SERVICES, "11 06 feff ffff 0d18");
    serve(channel, "08 feff ffff 0228", "09 06 ffff 0100 0400");
    serve(channel, "0a 0100", "0b" + LONG_UUID);
    serveNothing(channel, "08 feff ffff 0328");
    // It includes its includer.
    serve(channel, "08 0100 0400 0228", "09 08 0200 feff ffff 0d18");
    serveNothing(channel, "08 0300 0400 0228");
    serve(channel, "08 0100 0400 0328", "09 15 0300 02 0400" + LONG_UUID);
    serveNothing(channel, "08 0400 0400 0328");

    UUID uuid = UUID.fromString("00112233-4455-6677-8899-aabbccddeeff");
    RemoteService secondary = result(found).get(0);
    assertThat(secondary.uuid()).isEqualTo(uuid);
    assertThat(secondary.primary()).isFalse();
    assertThat(secondary.characteristics().get(0).uuid()).isEqualTo(uuid);
    assertThat(secondary.characteristics().get(0).properties()).containsExactly(Property.READ);
    assertThat(result(found).get(1))
        .isEqualTo(new RemoteService(SERVICE, true, 0xFFFE, 0xFFFF, List.of(1), List.of()));
  }

  @Test
  void oneServiceIsFoundWithoutTheRestAndThenRemembered() {
    CompletableFuture<List<RemoteService>> found = client().services(ADDRESS, SERVICE);
    greet(link());
    serve(link(), "06 0100 ffff 0028 0d18", "07 1000 1300");
    serveNothing(link(), "06 1400 ffff 0028 0d18");
    serveHeartRate(link());
    assertThat(result(found).get(0).characteristics().get(0).descriptors())
        .map(RemoteAttribute::handle)
        .containsExactly(0x13);
    assertThat(result(client().services(ADDRESS, SERVICE))).isEqualTo(result(found));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "11",
        "11 06",
        "11 00 1000",
        "11 06 0000 0500 0d18",
        "11 06 1000 0500 0d18",
        "11 06 1000 1300 0d18 1200 1400 0f18",
        "11 08 1000 1300 0d180000",
        "11 06 1000 1300 0d18 14",
        "11 06 1000 1300 0d18",
        "01 10 0100 00"
      })
  void aBrokenOrRepeatedAnswerEndsDiscovery(String answer) {
    CompletableFuture<List<RemoteService>> found = client().services(ADDRESS);
    greet(link());
    for (int i = 0; i < 2 && !link().takeAll().isEmpty(); i++) {
      link().receive(answer);
    }
    assertThat(failure(found)).hasMessageContainingAll("discover the services", "malformed");
  }

  @Test
  void aPeerWithEndlessServicesIsCutOff() {
    CompletableFuture<List<RemoteService>> found = client().services(ADDRESS);
    greet(link());
    while (link().hasSent()) {
      String handle = link().takeHex().substring(2, 6);
      link().receive("11 06" + handle + handle + "0d18");
    }
    assertThat(failure(found)).hasMessageContaining("more than 4096");
  }

  @Test
  void valuesWaitForTheAnswerToOurMtuRequest() {
    Characteristic sent = Characteristic.builder(VALUE).notifying(Access.OPEN).build();
    publish(sent);
    exchange(link(), "12 2300 0100", "13");
    client().mtu(ADDRESS);
    expect(link(), "02 0502");
    sent.send(counting(100));
    expectNothing(link());

    exchange(link(), "03 b900", "1b 2200" + Hex.of(counting(100)));
  }

  @Test
  void nothingLongerThanOurMtuReachesAnApplication() {
    RemoteAttribute value = discover();
    Listener listener = subscribe();
    serve(link(), "12 1300 0100", "13");
    link().receive("1b 1200" + "00".repeat(515));
    link().receive("1b 1200" + "00".repeat(514));
    assertThat(listener.heard).containsExactly("subscribed", "00".repeat(514));

    CompletableFuture<byte[]> joined = client().readJoined(List.of(value, value));
    serve(link(), "0e 1200 1200", "0f" + "00".repeat(517));
    assertThat(failure(joined)).hasMessageContaining("beyond the MTU");
  }
}
