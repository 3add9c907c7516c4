package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Event;
import bt.api.adapter.Right;
import bt.api.manage.AudioDevices;
import bt.api.manage.Events;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.RunningProfile;
import bt.api.profile.Services;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** The management services that the core publishes for each adapter. */
class EventsAndAudioDevicesIT extends InFelix {
  private static final Address CAR = Address.parse("00:00:00:00:00:01");
  private static final Address SPEAKER = Address.parse("00:00:00:00:00:02");

  private volatile Sound sound;
  private int rank;

  /** An audio profile that is connected to whatever it is told, and follows the order. */
  private static final class Sound implements RunningProfile {
    private final ProfileContext context;
    private final Services<AudioDevices> devices;
    private volatile List<Address> seen = List.of();

    Sound(ProfileContext context) {
      this.context = context;
      devices = context.track(AudioDevices.class, this::look);
    }

    private void look() {
      seen = devices.first().map(AudioDevices::inTurn).orElse(List.of());
    }

    void setConnected(Address device, boolean connected) {
      Await.result(
          context.call(
              () -> {
                context.setConnected(device, connected);
                return CompletableFuture.completedFuture(true);
              }));
    }

    void awaitOrder(Address... order) {
      Await.until("the profile sees " + List.of(order), () -> seen.equals(List.of(order)));
    }

    @Override
    public Optional<Handover> handOver() {
      return Optional.of(new Handover(1, new byte[0], List.of()));
    }

    @Override
    public boolean readsHandover(int format) {
      return true;
    }

    @Override
    public void takeOver(Inheritance inheritance) {
      context.setConnected(CAR, true);
      context.setConnected(SPEAKER, true);
    }
  }

  @Test
  void subscribersHearWhatListenersHearWithinTheirRights() {
    Node phone = rig.on("phone");
    Node car = rig.on("car");
    Events events = phone.service(Events.class);
    Events user = events.actingFor(new Caller("alice", Set.of(Right.USE)));
    List<Event> heard = new CopyOnWriteArrayList<>();
    user.subscribe(heard::add);

    phone.pairWith(car);
    Event own = Event.of("installed").with("count", 1);
    events.publish(own);
    assertThat(phone.heard().awaitEvent("installed")).isEqualTo(own);
    Await.until("the subscriber has it too", () -> heard.contains(own));
    assertThat(heard)
        .anyMatch(
            event ->
                event.type().equals("device")
                    && event.details().get("bonds") instanceof List<?> bonds
                    && bonds.contains("CLASSIC")
                    && event.details().get("bearers") instanceof List<?> bearers
                    && bearers.contains("CLASSIC"));

    assertThatThrownBy(() -> user.publish(own)).hasMessage("alice lacks the right to administer");
    phone.set("rights.bundles.use=nobody");
    assertThatThrownBy(() -> user.subscribe(heard::add)).hasMessage("alice lacks the right to use");
  }

  @Test
  void theLastDeviceToConnectOrBeChosenIsFirstAndAnUpdateKeepsTheOrder() {
    Registration old = offer();
    Node phone = rig.on("phone", "profiles=sound");
    AudioDevices devices = phone.service(AudioDevices.class);
    sound.setConnected(CAR, true);
    sound.setConnected(SPEAKER, true);
    sound.awaitOrder(SPEAKER, CAR);
    Await.result(devices.activate(CAR));
    sound.awaitOrder(CAR, SPEAKER);

    Sound before = sound;
    ProfileSwaps.Swap swap = Await.result(phone.service(ProfileSwaps.class).begin());
    offer();
    Await.result(swap.apply(Set.of()));
    old.close();
    Await.result(swap.end());
    assertThat(sound).isNotSameAs(before);
    phone.settle();
    sound.awaitOrder(CAR, SPEAKER);
    assertThat(devices.inTurn()).containsExactly(CAR, SPEAKER);

    sound.setConnected(CAR, false);
    sound.awaitOrder(SPEAKER);
    assertThatThrownBy(() -> Await.result(devices.activate(CAR)))
        .hasMessageEndingWith("is not connected for audio");
    phone.set("rights.bundles.use=nobody");
    assertThatThrownBy(() -> Await.result(devices.activate(SPEAKER)))
        .hasMessageEndingWith("lacks the right to use");
    Await.result(phone.adapter().disable());
    assertThat(devices.inTurn()).isEmpty();
  }

  private Registration offer() {
    return rig.publish(
        Profile.class,
        context -> sound = new Sound(context),
        Map.of(
            "bt.profile.name",
            "sound",
            "bt.profile.bearer",
            Bearer.CLASSIC.name(),
            "bt.profile.audio",
            true,
            "service.ranking",
            ++rank));
  }
}
