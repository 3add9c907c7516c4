package bt.profile.a2dp;

import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.manage.AudioDevices;
import bt.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Several sinks, of which one plays. */
class ActiveDeviceTest extends A2dpFixture {
  private final ScriptedPeer second = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
  private final ScriptedPeer third = new ScriptedPeer(stack, "00:00:00:00:00:0C", 0x0103);

  @BeforeEach
  void connectThree() {
    startSource();
    for (ScriptedPeer each : List.of(third, second, peer)) {
      each.openSignalling();
      each.openOurSource(CD);
    }
  }

  @Test
  void theNewestIsActive() {
    assertThat(inTurn()).containsExactly(peer, second, third);
    assertThat(activeEvents()).containsExactly(name(third), name(second), name(peer));
  }

  @Test
  void aSwitchMidSongSkipsNothingAndSuspendsTheOldStreamOnceItIsHeard() {
    play(new CountingSource(PcmFormat.CD, 30_000));
    advance(100);
    Await.result(activate(third));
    advance(149);
    peer.expectSilence();
    advance(11);
    peer.expect("09 14").accept("09");
    swap();
    third.expect("07 14").accept("07");
    advance(100);
    List<Short> heard = peer.takeSound();
    Await.result(activate(peer));
    peer.expect("07 14").accept("07");
    advance(1000);
    third.expect("09 14");

    List<Short> middle = third.takeSound();
    assertThat(middle).hasSizeGreaterThan(4400);
    heard.addAll(middle);
    heard.addAll(peer.takeSound());
    assertThat(heard).isEqualTo(values(0, 30_000));
    assertThat(second.media.hasSent()).isFalse();
    second.expectSilence();
  }

  @Test
  void whatWasReadForTheOldSinkIsStillSentToIt() {
    CountingSource song = new CountingSource(PcmFormat.CD, 1000);
    song.ready = 200;
    play(song);
    advance(50);
    activate(second);
    song.ready = 1000;
    second.expect("07 14").accept("07");
    advance(100);
    assertThat(peer.takeSound()).isEqualTo(values(0, 200));
    assertThat(second.takeSound()).isEqualTo(values(200, 1000));
  }

  @Test
  void theOneThatWasActiveLastTakesOverWithNoMomentWithoutARoute() {
    activate(third);
    activate(peer);
    swap();
    CountingSource song = playLongSong();
    List<Boolean> routed = new ArrayList<>();
    output().watch(() -> routed.add(route().isPresent()));
    int position = song.position;

    peer.device.dropLinks("gone");
    third.expect("07 14").accept("07");
    assertThat(third.takeAudio()).isNotEmpty().isEqualTo(values(position, song.position));
    assertThat(routed).containsOnly(true);

    second.device.dropLinks("gone");
    third.device.dropLinks("gone");
    assertThat(activeEvents().subList(3, 7))
        .containsExactly(name(third), name(peer), name(third), "none");
  }

  @Test
  void theOutputAndTheAdaptersAudioDevicesAgree() {
    AudioDevices devices = stack.service(AudioDevices.class).orElseThrow();
    activate(second);
    assertThat(devices.inTurn()).containsExactly(second.address(), peer.address(), third.address());
    stack.addService(AudioSource.class, new CountingSource(PcmFormat.CD, 30_000));
    second.expect("07 14");
    stack.run(() -> devices.activate(third.address()));
    assertThat(inTurn()).containsExactly(third, second, peer);
    third.expect("07 14");
  }

  @Test
  void aDeviceThatOnlyStreamsToUsIsPassedOverUntilItIsASinkToo() {
    startSink();
    ScriptedPeer phone = new ScriptedPeer(stack, "00:00:00:00:00:0D", 0x0103);
    phone.openSignalling();
    phone.openOurSink("0064");
    assertThat(inTurn()).containsExactly(peer, second, third);
    activate(third);
    phone.openOurSource(CD);
    assertThat(route().orElseThrow().device()).isEqualTo(phone.address());
  }

  @Test
  void onlyAConnectedSinkCanBeActivated() {
    second.device.dropLinks("gone");
    assertFailed(activate(second), "00:00:00:00:00:0B is not connected as an audio sink");
    Await.result(activate(peer));
    assertThat(inTurn()).containsExactly(peer, third);
    assertThat(activeEvents()).hasSize(3);
  }

  private CompletableFuture<Void> activate(ScriptedPeer sink) {
    CompletableFuture<Void> done = output().activate(sink.address());
    stack.settle();
    return done;
  }

  private List<ScriptedPeer> inTurn() {
    Map<Address, ScriptedPeer> peers =
        Map.of(peer.address(), peer, second.address(), second, third.address(), third);
    return output().routes().stream().map(route -> peers.get(route.device())).toList();
  }

  private List<Object> activeEvents() {
    return stack.events("active-device").stream()
        .map(event -> event.details().getOrDefault("address", "none"))
        .toList();
  }

  private static String name(ScriptedPeer sink) {
    return sink.address().toString();
  }
}
