package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.adapter.BondState;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteService;
import bt.testkit.Hex;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A peer whose GATT service has Service Changed at 0x03, and which may have a hash. */
class CacheTest extends ClientFixture {
  private static final String WATCH = "12 0400 0200";

  private String hash = "";

  private void serveHash() {
    if (hash.isEmpty()) {
      serveNothing(link(), READ_HASH);
    } else {
      serve(link(), READ_HASH, "09 12 0800" + hash.repeat(16));
    }
  }

  private void serveGattService() {
    serveNothing(link(), "08 0100 0600 0228");
    serve(link(), "08 0100 0600 0328", "09 07 0200 20 0300 052a 0500 0a 0600 292b");
    serveNothing(link(), "08 0600 0600 0328");
    serve(link(), "04 0400 0400", "05 01 0400 0229");
  }

  private void serveWatch() {
    serve(link(), WATCH, "13");
    serve(link(), "12 0600 01", "13");
    if (!hash.isEmpty()) {
      serveHash();
    }
  }

  private void serveAll(String secondService) {
    serve(link(), FIND_SERVICES, "11 06 0100 0600 0118 1000 1300" + secondService);
    serveNothing(link(), "10 1400 ffff 0028");
    serveGattService();
    serveHeartRate(link());
  }

  private void serveFresh(String secondService) {
    serve(link(), FIND_GATT, "07 0100 0600");
    serveNothing(link(), "06 0700 ffff 0028 0118");
    serveGattService();
    serveWatch();
    if (!secondService.isEmpty()) {
      serveAll(secondService);
    }
  }

  private void connect() {
    serve(link(), "02 0502", "03 1700");
    if (peer.bondState() == BondState.BONDED) {
      expectNothing(link());
      encryptWithBond(link());
    }
    serveHash();
  }

  private RemoteAttribute learn() {
    CompletableFuture<List<RemoteService>> services = client().services(ADDRESS);
    connect();
    serveFresh("0d18");
    return result(services).get(1).characteristics().get(0).value();
  }

  private void assertStale(CompletableFuture<?> call) {
    assertThat(failure(call)).hasMessageContaining("its database has changed");
    expectNothing(link());
  }

  @Test
  void theSameHashSparesDiscoveryAfterARestart() {
    hash = "aa";
    RemoteAttribute value = learn();
    restart();
    client().read(value);
    connect();
    serveWatch();
    expect(link(), "0a 1200");
  }

  @Test
  void anotherHashMakesHandlesFailClearlyAndBringsRediscovery() {
    hash = "aa";
    RemoteAttribute value = learn();
    reconnect();
    hash = "bb";
    CompletableFuture<Void> write = client().write(value, new byte[1]);
    connect();
    serveFresh("");
    assertStale(write);
    CompletableFuture<List<RemoteService>> services = client().services(ADDRESS);
    serveAll("0f18");
    assertThat(result(services).get(1).uuid()).isEqualTo(Uuids.of(0x180F));
  }

  @Test
  void serviceChangedMakesHandlesFailClearly() {
    RemoteAttribute value = learn();
    exchange(link(), "1d 0300 1000 1300", "1e");
    CompletableFuture<Void> write = client().write(value, new byte[1]);
    serveHash();
    serveAll("0f18");
    serveFresh("");
    assertStale(write);
  }

  @Test
  void aBondedDeviceWithoutAHashIsTrustedToTellOfChanges() {
    peer.withBondState(BondState.BONDED);
    RemoteAttribute value = learn();
    restart();
    client().read(value);
    connect();
    serveWatch();
    expect(link(), "0a 1200");
  }

  @Test
  void serviceChangedOnALinkThatNobodyUsesIsRemembered() {
    peer.withBondState(BondState.BONDED);
    RemoteAttribute value = learn();
    restart();
    encryptWithBond(link());
    exchange(link(), "1d 0300 0100 ffff", "1e");
    restart();
    client().read(value);
    connect();
    expect(link(), FIND_SERVICES);
  }

  @Test
  void withoutBondOrHashEachLinkIsDiscoveredAndUnchangedHandlesStayGood() {
    RemoteAttribute value = learn();
    reconnect();
    client().read(value);
    connect();
    serveAll("0d18");
    serveWatch();
    expect(link(), "0a 1200");
  }

  @Test
  void databaseOutOfSyncBringsRediscoveryAndTheCallSucceeds() {
    hash = "aa";
    learn();
    CompletableFuture<byte[]> read = client().read(ADDRESS, VALUE);
    serve(link(), "0a 1200", "01 0a 1200 12");
    hash = "bb";
    serveHash();
    serveFresh("0f18");
    serve(link(), "0a 1200", "0b 07");
    assertThat(result(read)).containsExactly(7);
  }

  @Test
  void aChangeDuringDiscoveryBeginsItAgain() {
    hash = "aa";
    CompletableFuture<List<RemoteService>> services = client().services(ADDRESS);
    connect();
    serveFresh("");
    expect(link(), FIND_SERVICES);
    exchange(link(), "1d 0300 1000 1300", "1e");
    link().receive("01 10 0100 0a");
    hash = "bb";
    serveHash();
    serveFresh("0f18");
    assertThat(result(services)).hasSize(2);
  }

  @Test
  void aSubscriptionIsRenewedOnlyByAChangeThatTouchesIt() {
    hash = "aa";
    learn();
    Listener listener = subscribe();
    serve(link(), "12 1300 0100", "13");
    exchange(link(), "1d 0300 2000 2f00", "1e");
    link().receive("1b 1200 01");
    expectNothing(link());
    exchange(link(), "1d 0300 1000 1300", "1e");
    hash = "bb";
    serveHash();
    serveFresh("0f18");
    serve(link(), "12 1300 0100", "13");
    assertThat(listener.heard).containsExactly("subscribed", "01", "interrupted", "subscribed");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aValueFromADeviceThatHangsUpAtOnceIsKeptIfItProvedItsBond(boolean proved) {
    peer.withBondState(BondState.BONDED);
    learn();
    peer.dropLinks("it sleeps");
    Listener listener = subscribe();
    if (proved) {
      encryptWithBond(link());
    }
    link().receive("1b 1200 01");
    peer.dropLinks("it sleeps");
    assertThat(listener.heard)
        .isEqualTo(proved ? List.of("subscribed", "01", "interrupted") : List.of("interrupted"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "01 0102", "02 ffff"})
  void anUnreadableCacheIsDiscoveredAgain(String stored) {
    peer.storage().put("cache", Hex.bytes(stored));
    assertThat(learn().handle()).isEqualTo(0x12);
  }
}
