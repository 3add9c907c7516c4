package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.ConnectionPolicy;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Timeline;
import bt.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The adapter connects by itself. */
class ReconnectIT extends InFelix {
  private static final int CREATE_CONNECTION = 0x0405;
  private static final Set<String> BOTH = Set.of("a2dp-source", "avrcp-target");

  private Timeline time;
  private Node phone;
  private Node car;

  @BeforeEach
  final void connect() {
    time = new Timeline(rig);
    phone = rig.on("phone", "profiles=a2dp-source,avrcp-target", "reconnect=true");
    car = rig.on("car", "profiles=a2dp-sink,avrcp-controller");
    phone.pairWith(car);
    time.result(phone.adapter().connect(car.address()), phone, car);
  }

  @Test
  void theLastDeviceIsConnectedAtPowerOnUnlessThatIsQuietOrOffOrUnwanted() {
    AdapterManager manager = phone.adapter().manager();
    assertThat(pagesAfter(() -> manager.enableQuietly("test"))).isZero();
    phone.set("reconnect=false");
    assertThat(pagesAfter(() -> manager.enable("test"))).isZero();
    phone.set("reconnect=true");
    Await.result(
        phone
            .adapter()
            .setPolicy(car.address(), ConnectionPolicy.ALL_PROFILES, ConnectionPolicy.ALLOWED));
    assertThat(pagesAfter(() -> manager.enable("test"))).isZero();

    Await.result(
        phone
            .adapter()
            .setPolicy(
                car.address(), ConnectionPolicy.ALL_PROFILES, ConnectionPolicy.AUTO_CONNECT));
    phone.restart();
    awaitProfiles(BOTH);
    time.result(phone.adapter().disconnect(car.address()), phone, car);
    assertThat(pagesAfter(phone.adapter()::enable)).as("the user sent it away").isZero();
  }

  @Test
  void aRequestBehindTheAdaptersOwnAsksNothingOfTheDevice() {
    time.result(phone.adapter().disable(), phone, car);
    long before = browses();
    // As after an update of the core. Out of range, the two requests are sure to meet.
    time.faultsOf(car).setInRange(false);
    long paged = pages();
    Await.result(phone.adapter().enable());
    time.until("the car is paged", () -> pages() > paged, phone);
    CompletableFuture<Void> asked = phone.adapter().connect(car.address());
    phone.settle();
    time.faultsOf(car).setInRange(true);
    time.result(asked, phone, car);
    assertThat(phone.profilesConnectedTo(car)).isEqualTo(BOTH);
    assertThat(browses()).isEqualTo(before + 1);
    time.result(phone.adapter().connect(car.address()), phone, car);
    assertThat(browses()).as("a later request looks again").isEqualTo(before + 2);
  }

  @Test
  void theOtherProfilesFollowOneThatTheDeviceConnects() {
    time.result(car.adapter().disconnect(phone.address()), phone, car);
    long before = pages();
    time.pass(Duration.ofSeconds(3), phone, car);
    assertThat(pages()).as("a device that took its leave is left alone").isEqualTo(before);

    time.result(car.adapter().connect(phone.address(), "avrcp-controller"), phone, car);
    time.pass(Duration.ofSeconds(5), phone, car);
    assertThat(phone.profilesConnectedTo(car)).containsExactly("avrcp-target");
    awaitProfiles(BOTH);
  }

  @Test
  void aLostDeviceIsTriedWithGrowingPauses() {
    time.faultsOf(car).setInRange(false);
    time.until("the link is lost", () -> !phone.isLinkedTo(car), phone, car);
    List<Long> seconds = new ArrayList<>();
    for (int i = 0; i < 5; i++) {
      long before = pages();
      seconds.add(
          time.until("the car is paged", () -> pages() > before, phone)
              .plusMillis(300)
              .toSeconds());
    }
    assertThat(seconds.subList(1, 5))
        .as("a page of 5.12 s, and the pause")
        .containsExactly(6L, 7L, 9L, 13L);
    time.faultsOf(car).setInRange(true);
    awaitProfiles(BOTH);
  }

  @Test
  void aDisconnectEndsEveryConnectThatWaitsOnEitherBearer() {
    time.result(phone.adapter().disconnect(car.address()), phone, car);
    time.faultsOf(car).setInRange(false);
    long before = pages();
    List<CompletableFuture<Void>> connects =
        List.of(
            phone.adapter().connect(car.address()),
            phone.adapter().connect(car.address()),
            phone.adapter().pair(Address.parse("11:22:33:44:55:66"), Bearer.LE));
    Await.until("the car is paged", () -> pages() > before);

    time.result(phone.adapter().disconnect(car.address()), phone);
    time.result(phone.adapter().disconnect(Address.parse("11:22:33:44:55:66")), phone);
    for (CompletableFuture<Void> connect : connects) {
      assertThatThrownBy(() -> time.result(connect, phone))
          .hasMessageContaining("a later request disconnected it");
    }
    assertThat(pages()).isEqualTo(before + 1);
  }

  private void awaitProfiles(Set<String> names) {
    time.until(
        names + " are connected", () -> phone.profilesConnectedTo(car).equals(names), phone, car);
  }

  private long pagesAfter(Supplier<CompletableFuture<Void>> turnOn) {
    time.result(phone.adapter().disable(), phone, car);
    long before = pages();
    Await.result(turnOn.get());
    time.pass(Duration.ofSeconds(2), phone, car);
    return pages() - before;
  }

  /** SDP searches for every record that mentions L2CAP, without their continuations. */
  private long browses() {
    return Packets.payloads(phone.tap().sent())
        .filter(payload -> payload.matches("06.{8}3503190100.{18}00"))
        .count();
  }

  private long pages() {
    return phone.tap().sent().stream().filter(Packets.command(CREATE_CONNECTION)).count();
  }
}
