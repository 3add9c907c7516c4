package bt.itest.power;

import static bt.api.adapter.AdapterState.OFF;
import static bt.api.adapter.AdapterState.ON;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.Activity;
import bt.api.adapter.RadioTest;
import bt.api.adapter.WakeLock;
import bt.api.media.Track;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Song;
import bt.itest.harness.Timeline;
import bt.itest.sample.echo.EchoProfile;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** What a platform gets from the stack: captures, figures, wake locks and test modes. */
class PlatformIT extends InFelix {
  @Test
  void aCaptureBeginsAndEndsLiveAndHoldsKeysOnlyIfAsked() throws IOException {
    Node box = rig.on("box");
    Node car = rig.on("car");
    for (boolean withKeys : new boolean[] {false, true}) {
      Path file = rig.home().resolve(withKeys + ".btsnoop");
      box.set("snoop=" + file, "snoop.keys=" + withKeys);
      box.pairWith(car);
      String key = storedKey(box, car);
      box.disconnectFrom(car);
      box.set("snoop=");
      Await.until(
          "the link's end is in the capture", () -> hexOf(file).matches(".*04050400......"));
      assertThat(hexOf(file)).as("Link Key Notification").contains("041817");
      assertThat(hexOf(file).contains(key)).isEqualTo(withKeys);
      Await.result(box.adapter().unpair(car.address()));
      Await.result(car.adapter().unpair(box.address()));
    }
  }

  @Test
  void trafficIsCountedByProfileAndTimeWhilePowered() throws Exception {
    Timeline time = new Timeline(rig);
    rig.installSample("echo");
    Node box = rig.on("box", "profiles=echo");
    Node peer = rig.on("peer", "profiles=client");
    peer.pairWith(box);
    Client.Conversation conversation = peer.service(Client.class).connect(box, EchoProfile.PSM);
    conversation.ask("hello");
    conversation.ask("again!");
    time.pass(Duration.ofSeconds(1), box);
    box.set("profiles=");
    conversation.awaitClosed();
    Await.result(box.adapter().disable());
    time.pass(Duration.ofSeconds(1), box);

    Activity activity = Await.result(box.adapter().manager().activity());
    assertThat(activity.traffic()).isEqualTo(Map.of("echo", new Activity.Traffic(11, 11)));
    assertThat(activity.poweredTime()).isEqualTo(Duration.ofSeconds(1));
    assertThat(activity.radioTime()).as("no driver knows this chip").isEmpty();
  }

  @Test
  void theSystemIsKeptAwakeForTransitionsPairingAndAudio() {
    Timeline time = new Timeline(rig);
    Node car = rig.on("car", "profiles=a2dp-sink");
    Node phone = rig.off("phone", "profiles=a2dp-source");
    List<String> calls = new CopyOnWriteArrayList<>();
    phone.publish(
        WakeLock.class,
        new WakeLock() {
          @Override
          public void acquire(String adapterId) {
            calls.add("+" + adapterId);
          }

          @Override
          public void release(String adapterId) {
            calls.add("-");
          }
        });
    Await.result(phone.adapter().enable());
    Await.until("the power-on is over", () -> String.join("", calls).equals("+phone-"));
    phone.pairWith(car);
    Await.until("the pairing is over", () -> String.join("", calls).equals("+phone-".repeat(2)));
    time.result(phone.adapter().connect(car.address()), phone, car);
    Song.play(phone, Track.titled("Tone"), Duration.ZERO);
    time.pass(Duration.ofMillis(500), phone, car);
    Await.until("audio flows", () -> String.join("", calls).equals("+phone-+phone-+phone"));
    time.result(phone.adapter().disconnect(car.address()), phone, car);
    time.until(
        "the audio is over", () -> String.join("", calls).equals("+phone-".repeat(3)), phone, car);
  }

  @Test
  void aReceiverCountsATransmittersPacketsAndBothReturn() {
    Timeline time = new Timeline(rig);
    Node box = rig.on("box");
    Node tester = rig.off("tester", "factory.test=true");
    Await.result(box.adapter().manager().startTest(new RadioTest.LeReceiver(19)));
    Await.result(
        tester
            .adapter()
            .manager()
            .startTest(new RadioTest.LeTransmitter(19, 37, RadioTest.Payload.PRBS9)));
    assertThat(box.status().state()).isEqualTo(OFF);
    assertThatThrownBy(() -> Await.result(box.adapter().enable()))
        .hasMessageEndingWith("a radio test is running");
    time.pass(Duration.ofSeconds(1), box);

    assertThat(Await.result(box.adapter().manager().endTest())).as("one in 625 µs").isEqualTo(1600);
    assertThat(Await.result(tester.adapter().manager().endTest())).isZero();
    assertThat(List.of(box.status().state(), tester.status().state())).containsExactly(ON, OFF);
    assertThat(tester.tap().isOpen()).isFalse();
  }

  @Test
  void aDeviceUnderTestTakesAnyLinkAndNeedsClassic() {
    Node box = rig.on("box");
    Node tester = rig.on("tester", "profiles=client");
    Await.result(box.adapter().manager().startTest(new RadioTest.DeviceUnderTest()));
    assertThat(box.tap().sent()).anyMatch(Packets.command(0x1803));
    tester.adapter().pair(box.address());
    Await.until("the controller has accepted by itself", () -> tester.isLinkedTo(box));
    Await.result(box.adapter().manager().endTest());
    assertThat(box.status().state()).isEqualTo(ON);

    Node sensor = rig.on("sensor,le-only");
    assertThatThrownBy(
            () ->
                Await.result(sensor.adapter().manager().startTest(new RadioTest.DeviceUnderTest())))
        .hasMessageEndingWith("has no Classic radio");
    sensor.awaitState(ON);
  }

  private String storedKey(Node node, Node other) throws IOException {
    Path file =
        rig.home()
            .resolve(
                "store/box/%s/%s.properties"
                    .formatted(node.address(), other.address())
                    .replace(':', '-'));
    return Files.readAllLines(file).stream()
        .filter(line -> line.startsWith("classic.key="))
        .findAny()
        .orElseThrow()
        .replace("classic.key=", "");
  }

  private static String hexOf(Path file) {
    try {
      return Files.exists(file) ? Hex.of(Files.readAllBytes(file)) : "";
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
