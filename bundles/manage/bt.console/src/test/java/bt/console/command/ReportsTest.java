package bt.console.command;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.InstanceOfAssertFactories.MAP;

import bt.api.adapter.Activity;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.RadioTime;
import bt.api.adapter.ScanMode;
import bt.api.adapter.Sighting;
import bt.console.Stub;
import bt.console.command.adapter.ActivityCommand;
import bt.console.command.adapter.StatusCommand;
import bt.console.command.device.DevicesCommand;
import bt.console.command.discovery.ScanCommand;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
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
                List.of(spp),
                "connections",
                Map.of())));
    user.manager.putAll(Map.of("isWanted", true, "user", "guest"));
    user.runs(new StatusCommand(), "--json");
    user.runs(new StatusCommand());
    assertThat(user.out.get(0))
        .asInstanceOf(MAP)
        .containsEntry("state", "OFF")
        .containsEntry("failure", "no such port")
        .containsEntry("wanted", true)
        .containsEntry("user", "guest")
        .containsEntry("address", null)
        .containsEntry("pid", ProcessHandle.current().pid())
        .extractingByKey("profiles")
        .hasToString("[{name=spp, state=MISSING, reason=null, connection=DISCONNECTED}]");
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
                + " profiles=[], uuids=[], bearers=[CLASSIC], bonds=[CLASSIC], alias=null,"
                + " last_seen=null, connections={}, policies={}}]");
  }

  @Test
  void devicesShowsAliasesConnectionsAndPolicies() throws Exception {
    Map<String, Object> details =
        Map.of(
            "alias", Optional.of("Van"),
            "lastSeen", Optional.of(Instant.parse("2030-01-02T03:04:00Z")),
            "connections", Map.of("spp", ConnectionState.CONNECTING),
            "policies", Map.of("*", ConnectionPolicy.ALLOWED));
    user.adapter.put(
        "devices", List.of(Stub.device("00:11:22:33:44:55", "Car", BondState.BONDED, details)));
    user.runs(new DevicesCommand());
    user.runs(new DevicesCommand(), "--json");
    assertThat(user.out.get(0))
        .asString()
        .endsWith("Van  (Car)  [spp connecting]  *=allowed  seen 2030-01-02T03:04:00Z");
    assertThat(user.out.get(1))
        .asString()
        .endsWith(
            "alias=Van, last_seen=2030-01-02T03:04:00Z, connections={spp=CONNECTING}, policies={*=ALLOWED}}]");
  }

  @Test
  void activityHasTheRadiosTimeWhereTheControllerTells() throws Exception {
    RadioTime time =
        new RadioTime(Duration.ofMillis(1500), Duration.ofSeconds(2), Duration.ofSeconds(3), 44);
    Activity activity =
        Stub.of(
            Activity.class,
            Map.of(
                "poweredTime", Duration.ofSeconds(9),
                "radioTime", Optional.of(time),
                "traffic", Map.of("a2dp", new Activity.Traffic(10, 20))));
    user.manager.put("activity", CompletableFuture.completedFuture(activity));
    user.runs(new ActivityCommand());
    user.runs(new ActivityCommand(), "--json");
    assertThat(user.out)
        .map(Object::toString)
        .containsExactly(
            "powered    9.0 s",
            "radio      1.5 s transmitting, 2.0 s receiving, 3.0 s idle, 44 µJ",
            "a2dp       10 bytes sent, 20 received",
            "{powered_ms=9000, radio={transmitting_ms=1500, receiving_ms=2000, idle_ms=3000,"
                + " energy_uj=44}, traffic=[{name=a2dp, sent=10, received=20}]}");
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
}
