package bt.console.command;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.api.adapter.Sighting;
import bt.console.Stub;
import bt.testkit.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ReportsTest {
  private final FakeUser user = new FakeUser();
  private final Device car = Stub.device("00:11:22:33:44:55", "Car", BondState.BONDED);

  @Test
  void statusShowsWhyTheAdapterIsOff() throws Exception {
    ProfileStatus spp =
        Stub.of(
            ProfileStatus.class,
            Map.of(
                "name", "spp", "state", ProfileStatus.State.MISSING, "reason", Optional.empty()));
    user.adapter.put(
        "status",
        Stub.of(
            AdapterStatus.class,
            Map.of(
                "state",
                AdapterState.OFF,
                "failure",
                Optional.of("no such port"),
                "address",
                Optional.empty(),
                "name",
                "Bluedock",
                "deviceClass",
                0,
                "scanMode",
                ScanMode.NONE,
                "uuids",
                List.of(),
                "profiles",
                List.of(spp))));
    user.runs(new StatusCommand(), "--json");
    user.runs(new StatusCommand());
    assertThat(user.out.get(0))
        .asInstanceOf(MAP)
        .containsEntry("state", "OFF")
        .containsEntry("failure", "no such port")
        .containsEntry("address", null)
        .containsEntry("pid", ProcessHandle.current().pid())
        .extractingByKey("profiles")
        .hasToString("[{name=spp, state=MISSING, reason=null}]");
    assertThat(user.out).contains("failure    no such port");
  }

  @Test
  void devicesIsOneList() throws Exception {
    user.adapter.put("devices", List.of(car));
    user.runs(new DevicesCommand(), "--json");
    assertThat(user.out)
        .singleElement()
        .hasToString(
            "[{address=00:11:22:33:44:55, name=Car, class=0x240408, bonded=true, connected=false,"
                + " profiles=[], uuids=[], bearers=[CLASSIC], bonds=[CLASSIC]}]");
  }

  @Test
  @SuppressWarnings("unchecked")
  void aScanPrintsWhatItFoundBeforeItFailed() {
    Function<Object[], Object> inquire =
        arguments -> {
          assertThat(arguments[0]).isEqualTo(Duration.ofSeconds(3));
          ((Consumer<Sighting>) arguments[1])
              .accept(Stub.of(Sighting.class, Map.of("device", car, "rssi", OptionalInt.of(-60))));
          return failedFuture(new IOException("unplugged"));
        };
    user.adapter.put("inquire", inquire);
    assertThatThrownBy(() -> user.runs(new ScanCommand(), "--classic", "--seconds", "3"))
        .hasMessage("unplugged");
    assertThat(user.out).containsExactly("00:11:22:33:44:55   -60 dBm  Car");
  }

  @Test
  void anEventsDetailsCannotHideItsType() throws Exception {
    EventsCommand command = new EventsCommand();
    command.json.wanted = true;
    Thread thread = new Thread(() -> command.run(user));
    thread.start();
    Await.until("it listens", () -> !user.published.isEmpty());
    Event event = Event.of("stream", car.address()).with("type", "other");
    user.services(AdapterListener.class).get(0).event(null, event);
    thread.interrupt();
    thread.join();
    assertThat(user.out)
        .singleElement(MAP)
        .containsEntry("type", "stream")
        .containsEntry("address", "00:11:22:33:44:55")
        .containsKey("time");
  }
}
