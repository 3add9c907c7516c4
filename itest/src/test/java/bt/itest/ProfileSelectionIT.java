package bt.itest;

import static bt.api.adapter.ProfileStatus.State.MISSING;
import static bt.api.adapter.ProfileStatus.State.RUNNING;
import static bt.api.adapter.ProfileStatus.State.STOPPED;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.audio.AudioOutput;
import bt.api.media.RemotePlayer;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** Which profiles run: the setting, the adapter's state and the controller decide. */
class ProfileSelectionIT extends InFelix {
  // Assigned Numbers, 3.3 and 2.8.1.
  private static final UUID AUDIO_SOURCE = Uuids.of(0x110A);
  private static final UUID AUDIO_SINK = Uuids.of(0x110B);
  private static final UUID REMOTE_CONTROL = Uuids.of(0x110E);
  private static final int RENDERING = 1 << 18;
  private static final int CAPTURING = 1 << 19;

  @Test
  void onlyConfiguredProfilesRun() {
    Node node = rig.on("phone", "profiles=gatt,a2dp-source");

    assertThat(node.profiles(RUNNING)).containsExactly("a2dp-source", "gatt");
    assertThat(node.profiles(STOPPED)).contains("a2dp-sink", "avrcp-controller", "avrcp-target");
    assertThat(node.services(AudioOutput.class)).hasSize(1);
    assertThat(node.services(RemotePlayer.class)).isEmpty();
  }

  @Test
  void aStarRunsEveryInstalledProfile() {
    Node node = rig.on("phone", "profiles=*");

    assertThat(node.profiles(RUNNING))
        .contains("a2dp-sink", "a2dp-source", "avrcp-controller", "avrcp-target", "gatt");
    assertThat(node.profiles(STOPPED)).isEmpty();
  }

  @Test
  void recordsUuidsAndClassFollowTheSetting() {
    ManualScheduler clock = rig.manualClock();
    Node node = rig.on("phone", "profiles=a2dp-source,gatt", "scan.mode=discoverable");
    Client client = rig.on("observer", "profiles=client").service(Client.class);
    assertThat(client.browse(node))
        .contains(AUDIO_SOURCE)
        .doesNotContain(AUDIO_SINK, REMOTE_CONTROL);
    assertThat(node.status().uuids())
        .contains(AUDIO_SOURCE)
        .doesNotContain(AUDIO_SINK, REMOTE_CONTROL);
    assertThat(client.inquire(clock).get(0).deviceClass() & (CAPTURING | RENDERING))
        .isEqualTo(CAPTURING);

    node.set("profiles=a2dp-sink,avrcp-controller");

    Await.until(
        "the new profiles run in place of the old",
        () -> node.profiles(RUNNING).equals(List.of("a2dp-sink", "avrcp-controller")));
    node.settle();
    assertThat(client.browse(node))
        .contains(AUDIO_SINK, REMOTE_CONTROL)
        .doesNotContain(AUDIO_SOURCE);
    Await.until(
        "the UUIDs and the class follow",
        () -> {
          AdapterStatus status = node.status();
          return status.uuids().containsAll(List.of(AUDIO_SINK, REMOTE_CONTROL))
              && !status.uuids().contains(AUDIO_SOURCE)
              && (status.deviceClass() & (CAPTURING | RENDERING)) == RENDERING;
        });
    assertThat(client.inquire(clock).get(0).deviceClass()).isEqualTo(node.status().deviceClass());
    node.heard().expectClassicStates(AdapterState.TURNING_ON, AdapterState.ON);
  }

  @Test
  void aProfileThatStaysInTheSettingIsNotRestarted() {
    Node node = rig.on("phone", "profiles=client");
    Client before = node.service(Client.class);

    node.set("profiles=client,gatt");
    node.awaitProfile("gatt", RUNNING);

    assertThat(node.service(Client.class)).isSameAs(before);
  }

  @Test
  void leProfilesStartFirstAndStopLast() {
    List<String> journal = new CopyOnWriteArrayList<>();
    // By name, the Classic one would come first.
    rig.publishProfile(
        "classic", Bearer.CLASSIC, context -> journalled("classic", context, journal));
    rig.publishProfile("le", Bearer.LE, context -> journalled("le", context, journal));
    Node node = rig.on("phone", "profiles=classic,le");

    Await.result(node.adapter().disable());

    assertThat(journal)
        .containsExactly(
            "le starts in BLE_TURNING_ON",
            "classic starts in TURNING_ON",
            "classic stops in TURNING_OFF",
            "le stops in BLE_TURNING_OFF");
  }

  @Test
  void anLeOnlyControllerRunsNoClassicProfile() {
    Node node = rig.on("sensor,le-only", "profiles=gatt,a2dp-source");

    assertThat(node.status().state()).isEqualTo(AdapterState.ON);
    assertThat(node.profiles(RUNNING)).containsExactly("gatt");
    assertThat(node.awaitProfile("a2dp-source", STOPPED).reason())
        .get()
        .asString()
        .contains("Classic");
    assertThat(node.tap().sent()).noneMatch(Packets.command(Packets.WRITE_SCAN_ENABLE));
  }

  @Test
  void aClassicOnlyControllerRunsNoLeProfile() {
    Node node = rig.on("radio,classic-only", "profiles=gatt,a2dp-sink");
    Client client = rig.on("observer", "profiles=client").service(Client.class);

    assertThat(node.profiles(RUNNING)).containsExactly("a2dp-sink");
    assertThat(node.awaitProfile("gatt", STOPPED).reason())
        .get()
        .asString()
        .containsAnyOf("LE", "Low Energy");
    assertThat(client.browse(node)).contains(AUDIO_SINK);
  }

  @Test
  void twoAdaptersRunSideBySide() {
    Node left = rig.on("left", "profiles=client,a2dp-source");
    Node right = rig.on("right", "profiles=client,a2dp-sink,later");

    assertThat(left.address()).isNotEqualTo(right.address());
    assertThat(left.profiles(MISSING)).isEmpty();
    assertThat(right.profiles(MISSING)).containsExactly("later");
    assertThat(left.service(Client.class).browse(right))
        .contains(AUDIO_SINK)
        .doesNotContain(AUDIO_SOURCE);
    assertThat(right.service(Client.class).browse(left))
        .contains(AUDIO_SOURCE)
        .doesNotContain(AUDIO_SINK);

    left.remove();

    Await.until("the link is down", () -> !right.adapter().devices().get(0).isConnected());
    assertThat(left.services(Client.class)).isEmpty();
    assertThat(right.profiles(RUNNING)).containsExactly("a2dp-sink", "client");
    right.heard().expectClassicStates(AdapterState.TURNING_ON, AdapterState.ON);
  }

  private static RunningProfile journalled(
      String name, ProfileContext context, List<String> journal) {
    Adapter adapter = context.adapter();
    journal.add(name + " starts in " + adapter.status().state());
    return new RunningProfile() {
      @Override
      public void stop() {
        journal.add(name + " stops in " + adapter.status().state());
      }
    };
  }
}
