package bt.itest;

import static bt.api.adapter.ConnectionPolicy.ALLOWED;
import static bt.api.adapter.ConnectionPolicy.ALL_PROFILES;
import static bt.api.adapter.ConnectionPolicy.AUTO_CONNECT;
import static bt.api.adapter.ConnectionPolicy.FORBIDDEN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.adapter.BondState;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.ProfileStatus;
import bt.itest.harness.Node;
import bt.itest.harness.User;
import bt.testkit.Await;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is stored about devices, and who may connect what. */
class DevicePolicyIT extends PhoneAndCar {
  @Test
  void aliasPolicyAndLastSeenAreStoredAndAnnounced() {
    Address stranger = Address.parse("11:22:33:44:55:66");
    Await.result(phone.adapter().setAlias(car.address(), " 我的车 "));
    Await.result(phone.adapter().setPolicy(car.address(), "AVRCP-target", ALLOWED));
    Await.result(phone.adapter().setPolicy(stranger, ALL_PROFILES, FORBIDDEN));
    Await.until(
        "the alias is announced",
        () ->
            phone.heard().events("device").stream()
                .anyMatch(event -> "我的车".equals(event.details().get("alias"))));
    phone.restart();

    Device device = phone.adapter().device(car.address()).orElseThrow();
    assertThat(device.name()).contains("car");
    assertThat(device.alias()).contains("我的车");
    assertThat(device.lastSeen().orElseThrow())
        .isBetween(Instant.now().minusSeconds(600), Instant.now());
    assertThat(device.uuids()).contains(Uuids.of(0x110B));
    assertThat(List.of(device.policy("avrcp-target"), device.policy("a2dp-source")))
        .containsExactly(ALLOWED, AUTO_CONNECT);
    assertThat(phone.adapter().device(stranger).orElseThrow().policy("spp")).isEqualTo(FORBIDDEN);

    Await.result(phone.adapter().setPolicy(stranger, ALL_PROFILES, AUTO_CONNECT));
    phone.restart();
    assertThat(phone.adapter().device(stranger)).isEmpty();
  }

  @Test
  void connectionStatesAreToldForEachProfileAndForTheAdapter() {
    Await.result(phone.adapter().connect(car.address(), "avrcp-target"));
    assertThat(phone.status().connections())
        .isEqualTo(Map.of("avrcp-target", ConnectionState.CONNECTED));
    assertThat(phone.adapter().device(car.address()).orElseThrow().connectionState("a2dp-source"))
        .isEqualTo(ConnectionState.DISCONNECTED);
    Await.result(phone.adapter().disconnect(car.address(), "avrcp-target"));
    Await.until("all four are told", () -> phone.heard().events("connection").size() >= 4);
    assertThat(phone.heard().events("connection"))
        .extracting(event -> event.details().get("to"))
        .containsSubsequence("CONNECTING", "CONNECTED", "DISCONNECTING")
        .endsWith("DISCONNECTED");
    assertThat(phone.heard().events("device"))
        .anyMatch(event -> event.details().get("connecting").equals(List.of("avrcp-target")));
    assertThat(phone.isLinkedTo(car)).isTrue();
  }

  @Test
  void aForbiddenProfileIsDisconnectedAndRefusedBothWays() {
    Await.result(phone.adapter().connect(car.address()));
    Await.result(phone.adapter().setPolicy(car.address(), "a2dp-source", FORBIDDEN));
    Await.until(
        "the audio is gone",
        () -> car.profilesConnectedTo(phone).equals(Set.of("avrcp-controller")));

    assertThatThrownBy(() -> Await.result(phone.adapter().connect(car.address(), "a2dp-source")))
        .hasMessageEndingWith("policy forbids a2dp-source");
    assertThatThrownBy(() -> Await.result(car.adapter().connect(phone.address(), "a2dp-sink")))
        .hasMessageContaining("security block");
    assertThat(phone.heard().awaitEvent("refused").details())
        .containsEntry("reason", "the device's connection policy forbids a2dp-source");
    Await.result(phone.adapter().connect(car.address()));
    assertThat(phone.profilesConnectedTo(car)).containsExactly("avrcp-target");
  }

  @Test
  void aForbiddenDeviceGetsNoLink() {
    Await.result(phone.adapter().setPolicy(car.address(), ALL_PROFILES, FORBIDDEN));
    Await.until("the link is down", () -> !car.isLinkedTo(phone));
    assertThatThrownBy(() -> Await.result(phone.adapter().connect(car.address())))
        .hasMessageEndingWith("policy forbids it");
    assertThatThrownBy(() -> Await.result(car.adapter().connect(phone.address())))
        .hasMessageContaining("0x0F");

    Await.result(phone.adapter().setPolicy(car.address(), "a2dp-source", ALLOWED));
    Await.result(car.adapter().connect(phone.address()));
    Await.until(
        "just that one is connected",
        () -> phone.profilesConnectedTo(car).equals(Set.of("a2dp-source")));
  }

  @Test
  void aProfileThatTheDeviceLacksIsRefused() {
    car.set("profiles=avrcp-controller");
    car.awaitProfile("a2dp-sink", ProfileStatus.State.STOPPED);
    assertThatThrownBy(() -> Await.result(phone.adapter().connect(car.address(), "a2dp-source")))
        .hasMessageEndingWith("it offers nothing that a2dp-source can connect to");
    assertThatThrownBy(() -> Await.result(phone.adapter().connect(car.address(), "hfp")))
        .hasMessageEndingWith("no profile named 'hfp' is running");
  }

  @Test
  void theLimitOnAudioDevicesHoldsBothWays() {
    Node speaker = rig.on("speaker", "profiles=a2dp-sink,avrcp-controller");
    phone.pairWith(speaker);
    phone.set("audio.devices.max=1");
    Await.result(phone.adapter().connect(car.address()));

    assertThatThrownBy(() -> Await.result(phone.adapter().connect(speaker.address())))
        .hasMessageEndingWith(
            "a2dp-source, avrcp-target: the limit on audio devices is reached (audio.devices.max is 1)");
    assertThatThrownBy(() -> Await.result(speaker.adapter().connect(phone.address())))
        .hasMessageContaining("no resources");
    phone.disconnectFrom(car);
    Await.until("its place is free", () -> phone.status().connections().isEmpty());
    Await.result(speaker.adapter().connect(phone.address()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void eitherSideCanCancelAPairing(boolean byTheOneThatBegan) {
    Node tablet = rig.on("tablet");
    User ours = User.at(phone, PairingAgent.IoCapability.DISPLAY_YES_NO);
    User theirs = User.at(tablet, PairingAgent.IoCapability.DISPLAY_YES_NO);
    tablet.openPairingWindow();
    CompletableFuture<Void> pairing = phone.adapter().pair(tablet.address());
    Await.result(CompletableFuture.allOf(ours.shown, theirs.shown));

    Await.result(
        byTheOneThatBegan
            ? phone.adapter().cancelPairing(tablet.address())
            : tablet.adapter().cancelPairing(phone.address()));
    assertThatThrownBy(() -> Await.result(pairing))
        .hasMessageContaining(byTheOneThatBegan ? "cancelled" : "pairing failed");
    assertThat(List.of(Await.result(ours.outcome), Await.result(theirs.outcome)))
        .containsOnly(false);
    assertThat(List.of(phone.bondWith(tablet), tablet.bondWith(phone)))
        .containsOnly(BondState.NONE);
    assertThatThrownBy(() -> Await.result(phone.adapter().cancelPairing(tablet.address())))
        .hasMessageEndingWith("no pairing with it is under way");
  }
}
