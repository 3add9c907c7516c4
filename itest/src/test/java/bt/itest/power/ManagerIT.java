package bt.itest.power;

import static bt.api.adapter.AdapterState.BLE_ON;
import static bt.api.adapter.AdapterState.BLE_TURNING_OFF;
import static bt.api.adapter.AdapterState.BLE_TURNING_ON;
import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static bt.api.adapter.AdapterState.TURNING_OFF;
import static bt.api.adapter.AdapterState.TURNING_ON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.BondState;
import bt.api.adapter.Caller;
import bt.api.adapter.LeHold;
import bt.api.adapter.PowerConsent;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.Right;
import bt.api.profile.ProfileSwaps;
import bt.api.radio.RadioFaults;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.framework.FrameworkUtil;

/** What is wanted, by whom, and what overrules it. */
class ManagerIT extends InFelix {
  @Test
  void theManagerIsThereBeforeTheAdapterTurnsOn() {
    List<Boolean> published = new CopyOnWriteArrayList<>();
    rig.publish(
        AdapterListener.class,
        new AdapterListener() {
          @Override
          public void leStateChanged(Adapter adapter, AdapterState from, AdapterState to) {
            published.add(!rig.services(AdapterManager.class, "(bt.adapter=box)").isEmpty());
          }
        },
        Map.of());
    rig.off("box", "autostart=true").awaitState(ON);
    Await.until("the listener has heard", () -> !published.isEmpty());
    assertThat(published).containsOnly(true);
  }

  @Test
  void theWantedStateAndTheLogOutliveARestart() {
    Node box = rig.off("box", "autostart=true");
    box.awaitState(ON);
    Await.result(box.service(AdapterManager.class).disable("night"));
    box = restart(box);
    assertThat(box.status().state()).isEqualTo(OFF);

    AdapterManager manager = box.service(AdapterManager.class);
    Await.result(manager.enable("morning\nERROR"));
    Await.result(manager.suspend("shutdown"));
    assertThat(manager.isWanted()).isTrue();
    box = restart(box);
    box.awaitState(ON);
    String us = "bundle " + FrameworkUtil.getBundle(getClass()).getSymbolicName();
    assertThat(lines(box))
        .containsExactly(
            "ON the stack: started",
            "OFF " + us + ": night",
            "ON " + us + ": morning ERROR",
            "OFF " + us + ": shutdown",
            "ON the stack: restored at start");
    assertThat(Await.result(box.adapter().dump()).get("manager").toString()).contains("night");
  }

  @Test
  void theLogIsBoundedAndKeepsCrashesApart() throws IOException {
    Path file =
        Files.createDirectories(rig.home().resolve("store/box")).resolve("manager.properties");
    Files.writeString(file, "running=true\nformat=1\n");
    rig.publishProfile(
        "broken",
        Bearer.CLASSIC,
        context -> {
          throw new BluetoothException(BluetoothException.Reason.FAILED, "no fuel");
        });
    Node box = rig.on("box", "profiles=broken");
    box.set("profiles=");
    rig.service(RadioFaults.class, "(objectClass=*)").controller("box").hardwareError(7);
    box.awaitState(OFF);
    for (int i = 0; i < 20; i++) {
      Await.result(box.adapter().manager().disable("off " + i));
      Await.result(box.adapter().manager().enable("on " + i));
    }
    assertThat(lines(box))
        .hasSize(35)
        .startsWith(
            "CRASH the process: it ended without stopping the adapter",
            "CRASH profile broken: no fuel",
            "CRASH the controller: the controller reported hardware error 0x07");
    assertThat(lines(box).get(34)).endsWith("on 19");
  }

  @Test
  void aFileOfALaterFormatKeepsTheAdapterOffAndIsLeftAlone() throws IOException {
    Path file =
        Files.createDirectories(rig.home().resolve("store/box")).resolve("manager.properties");
    Files.writeString(file, "format=2\n");
    Path guests = Files.createDirectories(file.resolveSibling("users/guest"));
    Node box = rig.off("box", "autostart=true");
    assertThatThrownBy(() -> Await.result(box.adapter().enable()))
        .hasMessageContaining("from a later Bluedock");
    assertThatThrownBy(() -> Await.result(box.adapter().manager().switchUser("bob")))
        .hasMessageContaining("from a later Bluedock");
    assertThatThrownBy(() -> Await.result(box.adapter().disable()))
        .hasMessageContaining("from a later Bluedock");
    box.remove();
    assertThat(guests).as("the guest may be the user").exists();
    assertThat(file).hasContent("format=2");
  }

  @Test
  void aBundleHoldsLeOnUntilItIsStopped() throws Exception {
    Node box = rig.off("box", "profiles=gatt,client");
    rig.installSample("holder");
    box.heard().expectStates(BLE_TURNING_ON, BLE_ON);
    assertThat(box.profiles(ProfileStatus.State.RUNNING)).containsExactly("gatt");
    assertThatThrownBy(
            () -> Await.result(box.adapter().inquire(Duration.ofSeconds(1), found -> {})))
        .hasMessageContaining("BLE_ON, not ON");

    Await.result(box.adapter().enable());
    Await.result(box.adapter().disable());
    box.heard().expectStates(TURNING_ON, ON, TURNING_OFF, BLE_ON);
    rig.bundle("bt.itest.sample.holder").stop();
    box.heard().expectStates(BLE_TURNING_OFF, OFF);
    box.heard().expectClassicStates(TURNING_ON, ON, TURNING_OFF, OFF);
    assertThat(lines(box))
        .startsWith("LE_ONLY bundle bt.itest.sample.holder: it holds LE")
        .endsWith("OFF bundle bt.itest.sample.holder: it let go of LE");
  }

  @ParameterizedTest
  @CsvSource({"disallowed, Bluetooth is disallowed", "factory.test, factory-test mode"})
  void aRestrictionTurnsBluetoothOffAndKeepsItOff(String setting, String why) {
    Node box = rig.on("box");
    box.publish(LeHold.class, new LeHold() {});
    box.set(setting + "=true");
    box.awaitState(OFF);
    assertThat(box.status().failure().orElseThrow()).contains(why);
    assertThatThrownBy(() -> Await.result(box.adapter().enable())).hasMessageContaining(why);
    assertThat(box.tap().isOpen()).isFalse();
    box.set(setting + "=false");
    box.awaitState(ON);
    assertThat(box.status().failure()).isEmpty();
  }

  @Test
  void eachRightIsCheckedApart() {
    Node box = rig.on("box");
    Address other = Address.parse("11:22:33:44:55:66");
    box.set("rights.bundles.administer=com.acme.*", "rights.bundles.install=");
    assertThatThrownBy(() -> Await.result(box.adapter().disable()))
        .hasMessageEndingWith("lacks the right to administer");
    assertThatThrownBy(() -> Await.result(box.adapter().pair(other)))
        .hasMessageEndingWith("lacks the right to administer");
    assertThatThrownBy(() -> Await.result(box.adapter().connect(other)))
        .as("it would pair")
        .hasMessageEndingWith("lacks the right to administer");
    assertThatThrownBy(() -> Await.result(box.service(ProfileSwaps.class).begin()))
        .hasMessageEndingWith("lacks the right to install");
    Adapter borrowed = box.adapter().actingFor(new Caller("user root", EnumSet.allOf(Right.class)));
    assertThatThrownBy(() -> Await.result(borrowed.disable()))
        .hasMessage("cannot turn Bluetooth off: user root lacks the right to administer");
    Await.result(box.adapter().disconnect(other));

    box.set(
        "rights.bundles.use=com.acme.app",
        "rights.bundles.administer=com.acme.app, "
            + FrameworkUtil.getBundle(getClass()).getSymbolicName());
    assertThatThrownBy(() -> Await.result(box.adapter().disconnect(other)))
        .hasMessageEndingWith("lacks the right to use");
    box.publish(LeHold.class, new LeHold() {});
    Await.result(box.adapter().disable());
    assertThat(box.status().state()).as("a hold needs the right to use").isEqualTo(OFF);
  }

  @Test
  void aCallerWithoutTheRightNeedsConsent() {
    Node box = rig.off("box");
    List<String> asked = new CopyOnWriteArrayList<>();
    box.publish(
        PowerConsent.class,
        (caller, on, reason) -> {
          asked.add(caller.name() + " " + on);
          return CompletableFuture.completedFuture(reason.equals("please"));
        });
    AdapterManager app =
        box.adapter().actingFor(new Caller("user ann", Set.of(Right.USE))).manager();
    AdapterManager stranger = box.adapter().actingFor(new Caller("user bob", Set.of())).manager();
    assertThatThrownBy(() -> Await.result(stranger.enable("please")))
        .hasMessageEndingWith("lacks the right to use");
    assertThatThrownBy(() -> Await.result(app.enable("now")))
        .hasMessageEndingWith("consent was refused");
    assertThat(box.status().state()).isEqualTo(OFF);
    Await.result(app.enable("please"));
    assertThat(asked).containsExactly("user ann true", "user ann true");
    assertThat(lines(box)).containsExactly("ON user ann, with consent: please");
  }

  @Test
  void eachUserHasBondsAndSettingsAndAGuestKeepsNoBond() {
    Node box = rig.on("box", "user.guest.name=Lobby", "user.guest.transport=tcp:nowhere:1");
    Node car = rig.on("car");
    Node phone = rig.on("phone");
    AdapterManager manager = box.adapter().manager();
    box.pairWith(car);

    Await.result(manager.switchUser("Guest"));
    assertThat(box.status().name()).isEqualTo("Lobby");
    assertThat(box.bondWith(car)).isEqualTo(BondState.NONE);
    box.pairWith(phone);
    box.pairWith(car);
    box.restart();
    manager = box.adapter().manager();
    assertThat(manager.user()).isEqualTo("guest");
    assertThat(box.bondWith(phone)).isEqualTo(BondState.BONDED);

    Await.result(manager.switchUser("owner"));
    assertThat(box.status().name()).isEqualTo("box");
    assertThat(List.of(box.bondWith(car), box.bondWith(phone)))
        .containsExactly(BondState.BONDED, BondState.NONE);
    assertThat(rig.home().resolve("store/box/users/guest")).doesNotExist();
    assertThat(box.heard().awaitEvent("unpaired").details())
        .as("the car is the owner's too")
        .containsEntry("address", phone.address().toString());
    Await.result(manager.switchUser("guest"));
    assertThat(box.bondWith(phone)).isEqualTo(BondState.NONE);
    assertThatThrownBy(() -> Await.result(box.adapter().manager().switchUser("../x")))
        .hasMessageContaining("a user's name has");
  }

  private Node restart(Node box) {
    box.remove();
    Node next = rig.off("box", "autostart=true");
    next.settle();
    return next;
  }

  private static List<String> lines(Node node) {
    return node.adapter().manager().log().stream()
        .map(line -> line.kind() + " " + line.who() + ": " + line.reason())
        .toList();
  }
}
