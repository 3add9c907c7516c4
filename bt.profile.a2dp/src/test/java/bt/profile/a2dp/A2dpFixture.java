package bt.profile.a2dp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Registration;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.profile.Profile;
import bt.testkit.Await;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeStack;
import bt.testkit.FakeSwap;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A stack with the fake codec and one peer. Tests start the roles that they need. */
abstract class A2dpFixture {
  final FakeStack stack = new FakeStack();
  final FakeCodec codec = new FakeCodec();
  final Registration codecService = stack.addService(AudioCodec.class, codec);
  ScriptedPeer peer = new ScriptedPeer(stack, "00:00:00:00:00:0A", 0x0103);
  FakeProfileContext source;
  FakeProfileContext sink;

  void startSource() {
    source = stack.start(new A2dpSourceProfile());
  }

  void startSink() {
    sink = stack.start(new A2dpSinkProfile());
  }

  /** Starts successors of the roles, which must have been started with the source first. */
  FakeSwap beginSwap() {
    List<Profile> successors = new ArrayList<>();
    if (source != null) {
      successors.add(new A2dpSourceProfile());
    }
    if (sink != null) {
      successors.add(new A2dpSinkProfile());
    }
    return stack.beginSwap(successors.toArray(Profile[]::new));
  }

  void finish(FakeSwap swap) {
    List<FakeProfileContext> contexts = swap.finish();
    source = source == null ? null : contexts.get(0);
    sink = sink == null ? null : contexts.get(contexts.size() - 1);
  }

  void swap() {
    finish(beginSwap().parkAnyway());
  }

  CompletableFuture<Void> connect(FakeProfileContext role) {
    CompletableFuture<Void> done = role.running().connect(peer.address());
    stack.settle();
    return done;
  }

  CompletableFuture<Void> disconnect(FakeProfileContext role) {
    CompletableFuture<Void> done = role.running().disconnect(peer.address());
    stack.settle();
    return done;
  }

  /** Starts our source and has it open a stream to the peer. */
  void connectSource() {
    startSource();
    CompletableFuture<Void> done = connect(source);
    peer.acceptSignalling();
    peer.beDiscoveredAsSink();
    peer.accept("03");
    peer.beOpened("14");
    assertThat(done).isCompleted();
  }

  /** Publishes the song, and lets the stream start. */
  CountingSource play(CountingSource song) {
    stack.addService(AudioSource.class, song);
    peer.expect("07 14").accept("07");
    return song;
  }

  CountingSource playLongSong() {
    return play(new CountingSource(PcmFormat.CD, Integer.MAX_VALUE));
  }

  void advance(long millis) {
    stack.advance(Duration.ofMillis(millis));
  }

  AudioOutput output() {
    return stack.service(AudioOutput.class).orElseThrow();
  }

  Optional<AudioOutput.Route> route() {
    return output().active();
  }

  Object dumped(FakeProfileContext role, String key) {
    Map<?, ?> devices = (Map<?, ?>) role.running().dump().get("devices");
    return ((Map<?, ?>) devices.get(peer.address().toString())).get(key);
  }

  List<Object> streamEvents() {
    return stack.events("stream").stream().map(event -> event.details().get("state")).toList();
  }

  static void assertFailed(CompletableFuture<?> request, String message) {
    assertThat(request).isCompletedExceptionally();
    assertThatThrownBy(() -> Await.result(request)).hasMessageContaining(message);
  }
}
