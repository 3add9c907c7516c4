package bt.itest.le;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.api.gatt.Access;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanListener;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.protocol.ChannelProvider;
import bt.api.protocol.ChannelRequest;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Timeline;
import bt.testkit.Await;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Connecting and disconnecting a vendor's LE profile. */
class LeProfileIT extends OnLe {
  private static final int CREATE_CONNECTION = 0x0405;
  private static final Endpoint LAMP = Endpoint.le(0x81).security(SecurityLevel.OPEN);

  private final List<String> calls = new CopyOnWriteArrayList<>();
  private Timeline time;
  private Node hub;
  private Node lamp;
  private Address address;

  /** Opens a channel to a device that has the service. */
  private final class Switch implements RunningProfile {
    private final ProfileContext context;
    private final Map<Address, Channel> channels = new HashMap<>();

    Switch(ProfileContext context) {
      this.context = context;
    }

    @Override
    public boolean connectsTo(Set<UUID> services) {
      return services.contains(Sensor.SERVICE);
    }

    @Override
    public CompletableFuture<Void> connect(Address device) {
      return channels.containsKey(device)
          ? completedFuture(null)
          : context.connect(device, LAMP, this::opened).thenRun(() -> {});
    }

    @Override
    public CompletableFuture<Void> disconnect(Address device) {
      Optional.ofNullable(channels.get(device)).ifPresent(Channel::close);
      return completedFuture(null);
    }

    private Channel.Handler opened(Channel channel) {
      channels.put(channel.peer(), channel);
      context.setConnected(channel.peer(), true);
      return new Channel.Handler() {
        @Override
        public void received(byte[] packet) {}

        @Override
        public void closed(String reason) {
          channels.remove(channel.peer());
          context.setConnected(channel.peer(), false);
        }
      };
    }
  }

  @BeforeEach
  final void offerProfiles() {
    time = new Timeline(rig);
    rig.publishProfile("switch", Bearer.LE, Switch::new);
    rig.publishProfile(
        "lamp",
        Bearer.LE,
        context -> {
          context.listen(LAMP, channel -> packet -> {});
          return new RunningProfile() {};
        });
  }

  @Test
  void aDeviceThatAdvertisesTheServiceIsConnectedWithoutAPageAndByPolicy() {
    start("switch,client", "lamp,le-only", "lamp");
    advertise(AdvertisingData.EMPTY.withServices(Sensor.SERVICE));
    hear();
    await(hub.adapter().connect(address));
    assertThat(profiles()).containsExactly("switch");
    assertThat(hub.heard().awaitEvent("connected").details())
        .containsEntry("profiles", List.of("switch"));

    await(hub.adapter().disconnect(address));
    time.until("both have left", () -> profiles().isEmpty() && !isLinked(), hub, lamp);
    Await.until("all four states are told", () -> hub.heard().events("connection").size() >= 4);
    assertThat(hub.heard().events("connection"))
        .extracting(event -> event.details().get("to"))
        .containsSubsequence("CONNECTING", "CONNECTED", "DISCONNECTING", "DISCONNECTED");

    await(hub.adapter().setPolicy(address, "switch", ConnectionPolicy.FORBIDDEN));
    assertThatThrownBy(() -> await(hub.adapter().connect(address)))
        .hasMessageEndingWith("policy forbids switch");
    assertThatThrownBy(() -> await(hub.adapter().connect(address, "client")))
        .hasMessageEndingWith("it has LE alone, and the profile needs Classic");
    assertThat(hub.tap().sent()).noneMatch(Packets.command(CREATE_CONNECTION));
  }

  @Test
  void aServiceThatIsNotAdvertisedIsFoundThroughGattAndRemembered() {
    start("switch,gatt", "lamp,le-only", "lamp,gatt");
    address = new Sensor(lamp, Access.OPEN).address();
    await(hub.adapter().connect(address, "switch"));
    assertThat(profiles()).contains("switch");

    await(hub.adapter().setAlias(address, "so that it is stored"));
    await(hub.adapter().disconnect(address));
    hub.set("profiles=switch");
    hub.restart();
    await(hub.adapter().connect(address));
    assertThat(profiles()).containsExactly("switch");

    await(hub.adapter().disconnect(address, "switch"));
    time.until("the profile has left", () -> profiles().isEmpty(), hub, lamp);
    assertThat(isLinked()).isTrue();
  }

  @Test
  void aDeviceWithoutTheServiceGetsALinkAndAFailingProfileIsNamed() {
    start("switch", "lamp,le-only", "");
    Beacon other = advertise(AdvertisingData.EMPTY.withServices(Uuids.of(0x180D)));
    assertThatThrownBy(() -> await(hub.adapter().connect(address, "switch")))
        .hasMessageEndingWith("it offers nothing that switch can connect to");
    await(hub.adapter().connect(address));
    time.pass(Duration.ofSeconds(6), hub, lamp);
    assertThat(isLinked()).as("the link is not dropped as idle").isTrue();

    other.withdraw();
    await(hub.adapter().disconnect(address));
    advertise(AdvertisingData.EMPTY.withServices(Sensor.SERVICE));
    assertThatThrownBy(() -> await(hub.adapter().connect(address)))
        .hasMessageContaining(": switch: ");
  }

  @Test
  void theProfileComesBackAfterALostLinkAndAtPowerOnIfItMay() {
    start("switch", "lamp,le-only", "lamp");
    hub.set("reconnect=true");
    advertise(AdvertisingData.EMPTY.withServices(Sensor.SERVICE));
    lamp.openPairingWindow();
    await(hub.adapter().pair(address, Bearer.LE));
    await(hub.adapter().connect(address, "switch"));

    loseTheLink();
    time.until("it is back", () -> profiles().contains("switch"), hub, lamp);
    await(hub.adapter().disable());
    hub.restart();
    time.until("it is back at power-on", () -> profiles().contains("switch"), hub, lamp);

    await(hub.adapter().setPolicy(address, "switch", ConnectionPolicy.ALLOWED));
    loseTheLink();
    time.pass(Duration.ofSeconds(3), hub, lamp);
    assertThat(isLinked()).isFalse();
  }

  @Test
  void aDualModeDeviceGetsTheProfilesOfBothBearersOrOfTheOneThatAnswers() {
    start("switch,avrcp-target", "lamp", "lamp,avrcp-controller");
    hub.pairWith(lamp);
    address = lamp.address();
    await(hub.adapter().connect(address));
    assertThat(profiles()).as("no LE service is known").containsExactly("avrcp-target");

    advertise(AdvertisingData.EMPTY.withServices(Sensor.SERVICE));
    hear();
    await(hub.adapter().connect(address));
    assertThat(profiles()).containsExactly("avrcp-target", "switch");
    await(hub.adapter().disconnect(address));
    time.until("all have left", () -> profiles().isEmpty() && !isLinked(), hub, lamp);

    lamp.set("scan.mode=none");
    time.pass(Duration.ZERO, lamp);
    await(hub.adapter().connect(address));
    assertThat(profiles()).containsExactly("switch");
    Await.until("the outcome is told", () -> hub.heard().events("connected").size() == 3);
    assertThat(hub.heard().events("connected").get(2).details().get("left_out").toString())
        .startsWith("[Classic: no link: page timeout");
  }

  @Test
  void aProtocolLeavesAfterItsProfilesAndIsNoProfileItself() {
    ChannelProvider provider =
        (context, listeners) ->
            new ChannelProvider.Running() {
              @Override
              public void connect(ChannelRequest request) {}

              @Override
              public CompletableFuture<Void> disconnect(Address device) {
                calls.add("the protocol leaves");
                return completedFuture(null);
              }
            };
    rig.publish(
        ChannelProvider.class,
        provider,
        Map.of("bt.protocol.name", "acme", "bt.protocol.bearer", "LE"));
    rig.publishProfile(
        "slow",
        Bearer.LE,
        context -> {
          context.listen(Endpoint.of("acme", Bearer.LE, 1, 1), channel -> packet -> {});
          return new RunningProfile() {
            @Override
            public CompletableFuture<Void> disconnect(Address device) {
              CompletableFuture<Void> left = new CompletableFuture<>();
              context.scheduler().schedule(Duration.ofMillis(200), () -> left.complete(null));
              return left.thenRun(() -> calls.add("the profile has left"));
            }
          };
        });
    start("slow", "lamp,le-only", "");
    advertise(AdvertisingData.EMPTY);
    hear();
    await(hub.adapter().connect(address));
    assertThatThrownBy(() -> await(hub.adapter().connect(address, "acme")))
        .hasMessageEndingWith("no profile named 'acme' is running");
    await(hub.adapter().disconnect(address));
    assertThat(calls).containsExactly("the profile has left", "the protocol leaves");
  }

  private void start(String hubProfiles, String lampSpec, String lampProfiles) {
    hub = rig.on("hub", "profiles=" + hubProfiles);
    lamp = rig.on(lampSpec, "profiles=" + lampProfiles);
  }

  private Beacon advertise(AdvertisingData data) {
    Beacon beacon = new Beacon(lamp, data);
    address = beacon.address();
    return beacon;
  }

  /** As {@code bt scan} does before a connect. */
  private void hear() {
    CompletableFuture<Void> heard = new CompletableFuture<>();
    Registration scan = hub.publish(ScanListener.class, (adapter, report) -> heard.complete(null));
    await(heard);
    scan.close();
  }

  private void loseTheLink() {
    lamp.faults().setInRange(false);
    time.until("the link is lost", () -> !isLinked() && profiles().isEmpty(), hub, lamp);
    lamp.faults().setInRange(true);
  }

  private void await(CompletableFuture<Void> request) {
    time.result(request, hub, lamp);
  }

  private Set<String> profiles() {
    return hub.adapter().device(address).map(Device::connectedProfiles).orElse(Set.of());
  }

  private boolean isLinked() {
    return hub.adapter().device(address).filter(Device::isConnected).isPresent();
  }
}
