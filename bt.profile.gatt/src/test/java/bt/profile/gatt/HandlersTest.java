package bt.profile.gatt;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Uuids;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattException;
import bt.api.gatt.GattService;
import bt.testkit.Hex;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class HandlersTest extends GattFixture {
  private void publishReader(Attribute.Reader reader) {
    publish(Characteristic.builder(VALUE).readable(Access.OPEN, reader).build());
  }

  private GattService publishWriter(List<byte[]> written) {
    GattService service =
        GattService.of(
            SERVICE,
            Characteristic.builder(VALUE)
                .writable(Access.OPEN, value -> written.add(value))
                .build());
    publish(service);
    return service;
  }

  static Stream<Attribute.Reader> brokenReaders() {
    return Stream.of(
        device -> null,
        device -> completedFuture(null),
        device -> completedFuture(new byte[513]),
        device -> failedFuture(new IOException("a bug")),
        device -> {
          throw new NoClassDefFoundError("a bug");
        });
  }

  @ParameterizedTest
  @MethodSource("brokenReaders")
  void aBrokenHandlerGivesUnlikelyError(Attribute.Reader reader) {
    publishReader(reader);
    exchange(link(), "0a 2200", "01 0a 2200 0e");
    exchange(link(), "0a 0500", "0b 0000");
  }

  @Test
  void aHandlerChoosesItsError() {
    publishReader(device -> failedFuture(new GattException(0x80, "not now")));
    exchange(link(), "0a 2200", "01 0a 2200 80");
  }

  @Test
  void aHandlerThatNeverAnswersIsCutOffAfterTenSeconds() {
    CompletableFuture<byte[]> late = new CompletableFuture<>();
    publishReader(device -> late);
    link().receive("0a 2200");
    link().receive("0a 0500");
    exchange(stack.peer(new Address(2)).openFixed(4), "0a 0500", "0b 0000");
    expectNothing(link());
    stack.advance(Duration.ofSeconds(10));
    expect(link(), "01 0a 2200 0e");
    late.complete(new byte[1]);
    expectNothing(link());
    exchange(link(), "0a 2200", "0b 00");
  }

  @Test
  void aWriteThatWasReportedAsFailedIsNotMadeLater() {
    List<byte[]> written = new ArrayList<>();
    Registration block = stack.block(publishWriter(written));
    link().receive("12 2200 01");
    stack.advance(Duration.ofSeconds(10));
    expect(link(), "01 12 2200 0e");
    block.close();
    exchange(link(), "12 2200 02", "13");
    assertThat(written).map(Hex::of).containsExactly("02");
  }

  @Test
  void aWriteThatAnUpdateHasFailedIsNotMadeLater() {
    List<byte[]> written = new ArrayList<>();
    Registration block = stack.block(publishWriter(written));
    link().receive("12 2200 01");
    stack.beginSwap(new GattProfile()).parkAnyway().finish();
    expect(link(), "01 12 0000 0e");
    block.close();
    exchange(link(), "12 2200 02", "13");
    assertThat(written).map(Hex::of).containsExactly("02");
  }

  @Test
  void aHandlerThatBlocksHasTheRequestsWholeTime() {
    Registration block = stack.block(publishWriter(new ArrayList<>()));
    link().receive("12 2200 01");
    stack.advance(Duration.ofSeconds(9));
    expectNothing(link());
    block.close();
    expect(link(), "13");
  }

  @Test
  void aServiceThatIsSlowToSayWhatItIsComesLateAndHoldsUpNoOther() {
    GattService slow = GattService.of(SERVICE);
    Registration block = stack.block(slow);
    publish(slow);
    publish(GattService.of(Uuids.of(0x180F)));
    exchange(link(), "10 0e00 ffff 0028", "11 06 2000 2000 0f18");
    block.close();
    exchange(link(), "10 0e00 ffff 0028", "11 06 2000 2000 0f18 2100 2100 0d18");
  }

  @Test
  void aServiceThatIsWithdrawnBeforeItAnswersNeverComes() {
    GattService slow = GattService.of(SERVICE);
    Registration block = stack.block(slow);
    publish(slow).close();
    block.close();
    exchange(link(), "10 0e00 ffff 0028", "01 10 0e00 0a");
  }

  @Test
  void noFutureOfAnApplicationCompletesUnguarded() {
    Characteristic value = Characteristic.builder(VALUE).notifying(Access.OPEN).build();
    publish(value);
    Registration block = stack.block(value);
    CompletableFuture<Void> sent = value.send(new byte[1]);
    stack.settle();
    assertThat(sent).isNotDone();
    block.close();
    assertThat(sent).isCompleted();
  }

  @Test
  void aServiceThatIsFarBehindStillHearsOfASubscriber() {
    List<Boolean> heard = new ArrayList<>();
    GattService service =
        GattService.of(
            SERVICE,
            Characteristic.builder(VALUE)
                .writable(Access.OPEN, value -> {})
                .withoutResponse()
                .notifying(Access.OPEN)
                .onSubscription((device, subscribed) -> heard.add(subscribed))
                .build());
    publish(service);
    exchange(link(), "12 2300 0100", "13");
    Registration block = stack.block(service);
    for (int i = 0; i <= 4096; i++) {
      link().receive("52 2200 01");
    }
    assertThat(stack.counter("commands-dropped")).isOne();
    exchange(link(), "12 2200 01", "01 12 2200 11");
    peer.dropLinks("gone");
    block.close();
    stack.advance(Duration.ofSeconds(1));
    assertThat(heard).containsExactly(true, false);
  }

  @Test
  void aServiceThatCannotBeServedIsLeftOut() {
    Characteristic shared = Characteristic.builder(VALUE).notifying(Access.OPEN).build();
    publish(GattService.of(Uuids.of(0x1801)));
    publish(Characteristic.builder(VALUE).descriptor(Attribute.of(Uuids.of(0x2902))).build());
    publish(GattService.of(null));
    publish(shared);
    publish(shared);
    exchange(link(), "10 0e00 ffff 0028", "11 06 2000 2300 0d18");
    assertThat(stack.counter("service-refused")).isEqualTo(4);
  }
}
