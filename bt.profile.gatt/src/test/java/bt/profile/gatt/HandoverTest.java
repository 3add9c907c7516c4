package bt.profile.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.GattSubscription;
import bt.api.gatt.RemoteAttribute;
import bt.testkit.FakeChannel;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Our server has a value at 0x22, with its client configuration at 0x23. */
class HandoverTest extends ClientFixture {
  private final List<String> heard = new ArrayList<>();
  private CompletableFuture<byte[]> reading = completedFuture(counting(24));
  private final Characteristic value =
      Characteristic.builder(VALUE)
          .readable(Access.OPEN, device -> reading)
          .writable(Access.OPEN, bytes -> heard.add(Hex.of(bytes)))
          .notifying(Access.OPEN)
          .indicating(Access.OPEN)
          .onSubscription((device, subscribed) -> heard.add("subscribed " + subscribed))
          .build();
  private final GattService service = GattService.of(SERVICE, value);
  private final Registration published = publish(service);

  private FakeSwap beginSwap() {
    return stack.beginSwap(new GattProfile());
  }

  private void swap() {
    context = beginSwap().park().finish().get(0);
  }

  @Test
  void thePeersSubscriptionLosesNothingAndTheApplicationHearsNothing() {
    exchange(link(), "12 2300 0100", "13");
    link().stall();
    List<CompletableFuture<Void>> sent = new ArrayList<>();
    IntConsumer send = i -> sent.add(value.send(new byte[] {(byte) i}));
    IntStream.range(0, 50).forEach(send);
    FakeSwap swap = beginSwap();
    IntStream.range(50, 100).forEach(send);
    swap.park();
    IntStream.range(100, 150).forEach(send);
    context = swap.finish().get(0);
    link().resume();

    assertThat(link().takeAll())
        .map(Hex::of)
        .isEqualTo(IntStream.range(0, 150).mapToObj("1b2200%02x"::formatted).toList());
    assertThat(sent).allSatisfy(each -> assertThat(each).isCompleted());
    assertThat(heard).containsExactly("subscribed true");
    assertThat(context.isConnected(ADDRESS)).isTrue();
  }

  @Test
  void ourSubscriptionLosesNothingAndThePeerHearsNothing() {
    RemoteAttribute remote = discover();
    Listener listener = subscribe();
    serve(link(), "12 1300 0100", "13");
    FakeSwap swap = beginSwap().park();
    link().receive("1b 1200 01");
    swap.finish();
    link().receive("1b 1200 02");
    assertThat(listener.heard).containsExactly("subscribed", "01", "02");
    assertThat(peer.leHolds()).isOne();
    expectNothing(link());
    client().read(remote);
    expect(link(), "0a 1200");
  }

  @Test
  void theMtuALongReadAndPreparedWritesCarryOver() {
    exchange(link(), "02 1800", "03 0502");
    exchange(link(), "16 2200 0000 01", "17 2200 0000 01");
    exchange(link(), "0a 2200", "0b" + Hex.of(counting(23)));
    reading = completedFuture(new byte[30]);
    swap();
    exchange(link(), "0c 2200 1700", "0d 17");
    exchange(link(), "0a 2200", "0b" + "00".repeat(23));
    exchange(link(), "18 01", "19");
    assertThat(heard).containsExactly("01");
  }

  @Test
  void itWaitsForAConfirmationThatAnApplicationAwaits() {
    exchange(link(), "12 2300 0200", "13");
    CompletableFuture<Void> first = value.send(ADDRESS, Hex.bytes("01"));
    FakeSwap swap = beginSwap();
    assertThat(swap.isReady()).isFalse();
    CompletableFuture<Void> second = value.send(ADDRESS, Hex.bytes("02"));
    serve(link(), "1d 2200 01", "1e");
    swap.park().finish();
    serve(link(), "1d 2200 02", "1e");
    assertThat(CompletableFuture.allOf(first, second)).isCompleted();
  }

  @Test
  void aConfirmationThatIsTooLateFailsItsFutureAndLetsTheNextValueGo() {
    exchange(link(), "12 2300 0200", "13");
    CompletableFuture<Void> first = value.send(ADDRESS, Hex.bytes("01"));
    expect(link(), "1d 2200 01");
    beginSwap().parkAnyway().finish();
    assertThat(failure(first).reason()).isEqualTo(BluetoothException.Reason.NOT_READY);
    value.send(ADDRESS, Hex.bytes("02"));
    expectNothing(link());
    exchange(link(), "1e", "1d 2200 02");
  }

  @Test
  void valuesStillWaitForTheAnswerToOurMtuRequest() {
    exchange(link(), "12 2300 0100", "13");
    client().mtu(ADDRESS);
    expect(link(), "02 0502");
    value.send(Hex.bytes("01"));
    beginSwap().parkAnyway().finish();
    expectNothing(link());
    exchange(link(), "03 4000", "1b 2200 01");
  }

  @Test
  void aRequestThatComesDuringTheUpdateIsAnswered() {
    FakeChannel channel = link();
    FakeSwap swap = beginSwap().park();
    channel.receive("12 2200 01");
    swap.finish();
    expect(channel, "13");
    expectNothing(channel);
  }

  @Test
  void aSubscriptionThatIsWithdrawnMeanwhileEnds() {
    Registration subscription = stack.addService(GattSubscription.class, new Listener(ADDRESS));
    greet(link());
    serveDatabase(link());
    serve(link(), "12 1300 0100", "13");
    FakeSwap swap = beginSwap().park();
    subscription.close();
    swap.finish();
    expect(link(), "12 1300 0000");
    assertThat(peer.leHolds()).isZero();
  }

  @Test
  void anOutstandingIndicationKeepsItsDeadline() {
    exchange(link(), "12 2300 0200", "13");
    value.send(Hex.bytes("01"));
    value.send(Hex.bytes("02"));
    stack.advance(Duration.ofSeconds(20));
    swap();
    assertThat(link().takeAll()).hasSize(1);
    stack.advance(Duration.ofSeconds(10));
    assertThat(peer.isConnected()).isFalse();
  }

  @Test
  void aRequestThatAHandlerStillHasIsAnsweredByTheSuccessor() {
    reading = new CompletableFuture<>();
    link().receive("0a 2200");
    FakeSwap swap = beginSwap();
    assertThat(swap.isReady()).isFalse();
    swap.parkAnyway().finish();
    reading.complete(new byte[1]);
    expect(link(), "01 0a 0000 0e");
    expectNothing(link());
  }

  @Test
  void aLongWriteThatIsCutShortIsCancelledAndItsResponseCompletesNothing() {
    RemoteAttribute remote = discover();
    CompletableFuture<Void> write = client().write(remote, new byte[30]);
    byte[] part = link().take();
    FakeSwap swap = beginSwap();
    assertThat(swap.isReady()).isFalse();
    swap.parkAnyway().finish();
    assertThat(failure(write).reason()).isEqualTo(BluetoothException.Reason.NOT_READY);
    client().read(remote);
    expectNothing(link());
    part[0] = 0x17;
    link().receive(part);
    serve(link(), "18 00", "19");
    expect(link(), "0a 1200");
  }

  @Test
  void aSubscriptionThatWasBeingSetUpKeepsItsEarlyValues() {
    Listener listener = subscribe();
    expect(link(), "02 0502");
    link().receive("1b 1200 01");
    beginSwap().parkAnyway().finish();
    link().receive("03 4000");
    serve(link(), "18 00", "19");
    serveNothing(link(), READ_HASH);
    serveNothing(link(), FIND_GATT);
    serveDatabase(link());
    serve(link(), "12 1300 0100", "13");
    assertThat(listener.heard).containsExactly("subscribed", "01");
    assertThat(result(client().mtu(ADDRESS))).isEqualTo(64);
  }

  @Test
  void aServiceThatLeavesMeanwhileBringsServiceChangedAndFailsItsValues() {
    exchange(link(), "12 0900 0200", "13");
    FakeSwap swap = beginSwap().park();
    CompletableFuture<Void> sent = value.send(new byte[1]);
    published.close();
    swap.finish();
    expect(link(), "1d 0800 2000 2300");
    assertThat(failure(sent)).hasMessageContaining("no longer served");
  }

  @Test
  void aServiceThatLeavesMeanwhileHearsThatItsSubscriberHasGone() {
    exchange(link(), "12 2300 0100", "13");
    FakeSwap swap = beginSwap().park();
    published.close();
    swap.finish();
    assertThat(heard).containsExactly("subscribed true", "subscribed false");
  }

  @Test
  void aServiceThatItsLikeReplacesMeanwhileKeepsItsSubscriber() {
    exchange(link(), "12 0900 0200", "13");
    exchange(link(), "12 2300 0100", "13");
    FakeSwap swap = beginSwap().park();
    published.close();
    publish(value);
    swap.finish();
    value.send(Hex.bytes("01"));
    expect(link(), "1b 2200 01");
    expectNothing(link());
  }

  @Test
  void servicesOfOneShapeKeepTheirOwnHandles() {
    Registration first = publish(GattService.of(Uuids.of(0x180F)));
    publish(GattService.of(Uuids.of(0x180F)));
    first.close();
    swap();
    exchange(link(), "06 0100 ffff 0028 0f18", "07 2500 2500");
  }

  @Test
  void aValueThatComesJustBeforeTheUpdateIsHeard() {
    Listener listener = subscribe();
    greet(link());
    serveDatabase(link());
    serve(link(), "12 1300 0100", "13");
    FakeChannel channel = link();
    FakeSwap swap = stack.beginSwap(new GattProfile());

    stack.run(
        () -> {
          channel.receive("1b 1200 07");
          swap.parkAnyway();
        });
    stack.settle();
    swap.finish();

    assertThat(listener.heard).containsExactly("subscribed", "07");
  }
}
