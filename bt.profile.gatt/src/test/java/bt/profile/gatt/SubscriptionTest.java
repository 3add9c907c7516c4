package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.gatt.GattSubscription;
import bt.testkit.FakeChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SubscriptionTest extends ClientFixture {
  private final BluetoothException refused =
      new BluetoothException(BluetoothException.Reason.REFUSED, "PIN or key missing");

  private static void serveUpToConfiguration(FakeChannel channel) {
    greet(channel);
    serveDatabase(channel);
  }

  private static void serveAgainUpToConfiguration(FakeChannel channel) {
    serve(channel, "02 0502", "03 1700");
    serveNothing(channel, READ_HASH);
    serveDatabase(channel);
  }

  private Listener subscribed() {
    Listener listener = subscribe();
    serveUpToConfiguration(link());
    serve(link(), "12 1300 0100", "13");
    return listener;
  }

  @Test
  void getsNotificationsAndIndicationsOfItsHandleAlone() {
    Listener listener = subscribed();
    link().receive("1b 1200 01");
    link().receive("1b 2200 ff");
    exchange(link(), "1d 1200 02", "1e");
    link().receive("23 1200 0100 03 2200 0100 ff 1200 0100 04");
    assertThat(listener.heard).containsExactly("subscribed", "01", "02", "03", "04");
  }

  @Test
  void aValueRightAfterReconnectionIsNotLost() {
    Listener listener = subscribed();
    FakeChannel channel = reconnect();
    channel.receive("1b 1200 01");
    channel.receive("1b 2200 ff");
    serveAgainUpToConfiguration(channel);
    channel.receive("1b 1200 02");
    serve(channel, "12 1300 0100", "13");
    assertThat(listener.heard)
        .containsExactly("subscribed", "interrupted", "subscribed", "01", "02");
    assertThat(listener.causes.get(0))
        .hasMessage("cannot follow 2a37 of 00:11:22:33:44:55: connection timeout");
  }

  @Test
  void aFloodBeforeItIsInForceIsBoundedAndReported() {
    Listener listener = subscribe();
    for (int i = 0; i < 5000; i++) {
      link().receive("1b 1200 01");
    }
    serveUpToConfiguration(link());
    serve(link(), "12 1300 0100", "13");
    assertThat(listener.heard).hasSizeBetween(2000, 3000).endsWith("interrupted", "subscribed");
  }

  @Test
  void outlivesARestartOfTheAdapter() {
    Listener listener = subscribed();
    restart();
    assertThat(peer.leHolds()).isOne();
    serveAgainUpToConfiguration(link());
    serve(link(), "12 1300 0100", "13");
    link().receive("1b 1200 01");
    assertThat(listener.heard).endsWith("interrupted", "subscribed", "01");
  }

  @Test
  void anAbsentDeviceIsReportedOnceAndStillSought() {
    Listener listener = subscribe();
    stack.advance(Duration.ofMinutes(10));
    assertThat(listener.heard).containsExactly("interrupted");
    assertThat(peer.leHolds()).isOne();
  }

  @Test
  void theLastToBeWithdrawnUnsubscribes() {
    Listener listener = new Listener(ADDRESS);
    Registration first = stack.addService(GattSubscription.class, new Listener(ADDRESS));
    Registration second = stack.addService(GattSubscription.class, listener);
    serveUpToConfiguration(link());
    serve(link(), "12 1300 0100", "13");
    serve(link(), "12 1300 0100", "13");
    first.close();
    expectNothing(link());
    second.close();
    serve(link(), "12 1300 0000", "13");
    link().receive("1b 1200 01");
    assertThat(listener.heard).containsExactly("subscribed");
    assertThat(peer.leHolds()).isZero();
  }

  @Test
  void aPassingErrorIsRetriedAfterAPause() {
    Listener listener = subscribe();
    serveUpToConfiguration(link());
    serve(link(), "12 1300 0100", "01 12 1300 11");
    expectNothing(link());
    stack.advance(Duration.ofSeconds(2));
    serve(link(), "12 1300 0100", "13");
    assertThat(listener.heard).containsExactly("interrupted", "subscribed");
  }

  @Test
  void keyMissingStopsTheRetries() {
    peer.withBondState(BondState.BONDED);
    Listener listener = subscribe();
    subscribe();
    serve(link(), "02 0502", "03 1700");
    link().failSecuring(refused);
    stack.advance(Duration.ofHours(1));
    assertThat(link().securityRequests()).hasSize(1);
    expectNothing(link());
    assertThat(listener.causes).singleElement().asString().contains("key missing");

    // Pairing again cures it.
    encryptWithBond(link());
    expect(link(), READ_HASH);
  }

  @Test
  void aDeviceThatKeepsRefusingToPairIsLeftAloneForAWhile() {
    subscribe();
    serveUpToConfiguration(link());
    for (int i = 0; i < 2; i++) {
      serve(link(), "12 1300 0100", "01 12 1300 05");
      link().failSecuring(refused);
      if (i == 0) {
        serveAgainUpToConfiguration(reconnect());
      }
    }
    peer.dropLinks("it hung up");
    assertThat(peer.leHolds()).isZero();
    stack.advance(Duration.ofSeconds(4));
    assertThat(peer.leHolds()).isOne();
  }

  @Test
  void oneThatAsksForSecurityGetsNothingFromAnOpenLink() {
    Listener listener =
        new Listener(ADDRESS) {
          @Override
          public SecurityLevel security() {
            return SecurityLevel.ENCRYPTED;
          }
        };
    stack.addService(GattSubscription.class, listener);
    greet(link());
    link().receive("1b 1200 ff");
    link().setSecurity(SecurityLevel.ENCRYPTED, 16, false);
    link().receive("1b 1200 01");
    serveDatabase(link());
    serve(link(), "12 1300 0100", "13");
    assertThat(listener.heard).containsExactly("subscribed", "01");
  }

  @Test
  void aListenerThatThrowsHarmsNobody() {
    Listener listener = subscribed();
    stack.addService(GattSubscription.class, new Listener(null));
    stack.addService(
        GattSubscription.class,
        new Listener(ADDRESS) {
          @Override
          public void received(byte[] value) {
            value[0] = 9;
            throw new IllegalStateException("a bug");
          }
        });
    serve(link(), "12 1300 0100", "13");
    link().receive("1b 1200 01");
    link().receive("1b 1200 02");
    assertThat(listener.heard).containsExactly("subscribed", "01", "02");
  }

  @Test
  void aListenerThatFallsTooFarBehindIsToldWhereTheGapIs() {
    Listener listener = subscribed();
    Registration block = stack.block(listener);
    for (int i = 0; i < 5000; i++) {
      link().receive("1b 1200 01");
    }
    block.close();
    link().receive("1b 1200 02");
    assertThat(listener.heard).hasSize(4096 + 3).endsWith("01", "interrupted", "subscribed", "02");
    assertThat(stack.counter("values-unheard")).isEqualTo(5000 - 4095);
  }

  @Test
  void sixtyFourSensorsLoseNothingWhileAnotherIsStalled() {
    subscribe();
    link().stall();
    List<Listener> listeners = new ArrayList<>();
    for (int i = 1; i <= 64; i++) {
      Listener listener = new Listener(new Address(i));
      listeners.add(listener);
      stack.addService(GattSubscription.class, listener);
      FakeChannel channel =
          stack.peer(listener.device()).withBondState(BondState.NONE).openFixed(4);
      serveUpToConfiguration(channel);
      serve(channel, "12 1300 0100", "13");
    }
    List<String> expected = new ArrayList<>(List.of("subscribed"));
    for (int round = 0; round < 100; round++) {
      String value = "%02x".formatted(round);
      expected.add(value);
      listeners.forEach(each -> stack.peer(each.device()).openFixed(4).receive("1b 1200" + value));
    }
    assertThat(listeners).allSatisfy(each -> assertThat(each.heard).isEqualTo(expected));
  }
}
