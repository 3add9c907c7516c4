package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.adapter.BondState;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A value at 0x22, with its client configuration at 0x23. */
class NotifyingTest extends GattFixture {
  private final List<Boolean> subscriptions = new ArrayList<>();
  private final Characteristic value =
      Characteristic.builder(VALUE)
          .notifying(Access.OPEN)
          .indicating(Access.OPEN)
          .onSubscription((device, subscribed) -> subscriptions.add(subscribed))
          .build();
  private final Registration service = publish(value);

  private FakeChannel subscriber(Address address, String bits) {
    FakeChannel channel = stack.peer(address).openFixed(4);
    exchange(channel, "12 2300" + bits, "13");
    return channel;
  }

  private List<CompletableFuture<Void>> send(int from, int to) {
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    for (int i = from; i < to; i++) {
      sent.add(value.send(new byte[] {(byte) (i >> 8), (byte) i}));
      stack.settle();
    }
    return sent;
  }

  private static List<Integer> numbers(FakeChannel channel) {
    return channel.takeAll().stream().map(pdu -> (int) ByteBuffer.wrap(pdu).getShort(3)).toList();
  }

  private static List<Integer> range(int from, int to) {
    return IntStream.range(from, to).boxed().toList();
  }

  @Test
  void onlySubscribersGetAValueCutToTheirMtu() {
    FakeChannel other = stack.peer(new Address(2)).openFixed(4);
    FakeChannel channel = subscriber(ADDRESS, "0100");
    value.send(counting(30));
    expect(channel, "1b 2200" + Hex.of(counting(20)));
    exchange(other, "0a 2300", "0b 0000");
    exchange(channel, "12 2300 0000", "13");
    assertThat(send(0, 1).get(0)).isCompleted();
    expectNothing(channel);
    assertThat(subscriptions).containsExactly(true, false);
  }

  @Test
  void aConfigurationThatMakesNoSenseIsRefused() {
    exchange(link(), "12 2300 010000", "01 12 2300 0d");
    exchange(link(), "12 0900 0100", "01 12 0900 fd");
  }

  @Test
  void oneIndicationIsOutstandingAndCompletesWhenConfirmed() {
    FakeChannel other = subscriber(new Address(2), "0200");
    FakeChannel channel = subscriber(ADDRESS, "0200");
    CompletableFuture<Void> first = value.send(ADDRESS, Hex.bytes("01"));
    CompletableFuture<Void> second = value.send(ADDRESS, Hex.bytes("02"));
    expect(channel, "1d 2200 01");
    expectNothing(channel);
    assertThat(first).isNotDone();
    exchange(channel, "1e", "1d 2200 02");
    assertThat(first).isCompleted();
    stack.advance(Duration.ofSeconds(30));
    assertThat(failure(second)).hasMessageContainingAll("2a37", ADDRESS.toString(), "30 s");
    assertThat(peer.isConnected()).isFalse();
    expectNothing(other);
  }

  @Test
  void aSoleSubscriberSetsThePaceAndLosesNothing() {
    FakeChannel channel = subscriber(ADDRESS, "0100");
    channel.stall();
    List<CompletableFuture<Void>> sent = send(0, 16 + 64 + 256);
    stack.advance(Duration.ofMinutes(1));
    assertThat(sent).filteredOn(CompletableFuture::isDone).hasSize(16 + 64);
    assertThat(failure(value.send(new byte[2])).reason()).isEqualTo(BluetoothException.Reason.BUSY);
    channel.resume();
    assertThat(numbers(channel)).isEqualTo(range(0, sent.size()));
    assertThat(sent).allSatisfy(each -> assertThat(each).isCompleted());
  }

  @Test
  void aStalledSubscriberHoldsTheOthersUpForOneSecondAndKeepsTheNewest() {
    FakeChannel stalled = subscriber(ADDRESS, "0100");
    FakeChannel healthy = subscriber(new Address(2), "0100");
    stalled.stall();
    send(0, 100);
    assertThat(numbers(healthy)).isEqualTo(range(0, 80));
    stack.advance(Duration.ofSeconds(1));
    send(100, 2000);
    assertThat(numbers(healthy)).isEqualTo(range(80, 2000));
    stalled.resume();
    assertThat(numbers(stalled)).hasSize(16 + 64).endsWith(1998, 1999);
    assertThat(stack.counter("values-dropped")).isEqualTo(2000 - 80);

    // Having caught up, it is waited for again.
    stalled.stall();
    assertThat(send(0, 100).get(99)).isNotDone();
  }

  @Test
  void aResponseIsNotKeptWaitingByQueuedValues() {
    FakeChannel channel = subscriber(ADDRESS, "0100");
    channel.stall();
    send(0, 100);
    channel.receive("0a 0500");
    channel.drain(17);
    assertThat(channel.takeAll()).map(Hex::of).endsWith("0b0000");
  }

  @Test
  void aSubscriberThatLeavesFreesTheSender() {
    subscriber(ADDRESS, "0100").stall();
    List<CompletableFuture<Void>> sent = send(0, 100);
    peer.dropLinks("gone");
    assertThat(sent.get(99)).isCompleted();
    assertThat(subscriptions).containsExactly(true, false);
  }

  @Test
  void withdrawingTheServiceFailsWhatWaits() {
    subscriber(ADDRESS, "0100").stall();
    List<CompletableFuture<Void>> sent = send(0, 100);
    service.close();
    assertThat(failure(sent.get(99))).hasMessageContaining("no longer served");
    assertThat(subscriptions).containsExactly(true, false);
  }

  @Test
  void subscriptionsMadeBeforeBondingAreStoredWhenItCompletes() {
    peer.withBondState(BondState.NONE);
    FakeChannel channel = subscriber(ADDRESS, "0100");
    assertThat(peer.storage().get("client.le")).isEmpty();
    peer.withBondState(BondState.BONDED);
    encryptWithBond(channel);
    assertThat(peer.storage().get("client.le")).isPresent();
    restart();
    encryptWithBond(link());
    send(7, 8);
    expect(link(), "1b 2200 0007");
  }

  @Test
  void aPeerWithoutTheBondsKeyNeitherInheritsNorSpoilsItsSubscriptions() {
    encryptWithBond(subscriber(ADDRESS, "0100"));
    FakeChannel stranger = reconnect();
    stranger.setSecurity(SecurityLevel.ENCRYPTED, 16, false);
    send(0, 1);
    exchange(stranger, "0a 2300", "0b 0000");
    exchange(stranger, "12 2300 0200", "13");
    encryptWithBond(reconnect());
    exchange(link(), "0a 2300", "0b 0100");
  }

  @Test
  void anUnbondedClientStartsAfreshOnEachLink() {
    peer.withBondState(BondState.NONE);
    subscriber(ADDRESS, "0100");
    exchange(reconnect(), "0a 2300", "0b 0000");
  }

  @Test
  void aBondedPhoneWithANewPrivateAddressIsTheSameDevice() {
    FakeChannel first = subscriber(Address.parse("4A:00:00:00:00:01"), "0100");
    first.revealIdentity(ADDRESS);
    encryptWithBond(first);
    first.closeFromPeer("gone");
    encryptWithBond(link());
    value.send(ADDRESS, Hex.bytes("01"));
    expect(link(), "1b 2200 01");
  }
}
