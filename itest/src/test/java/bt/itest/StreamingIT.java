package bt.itest;

import static bt.api.adapter.ProfileStatus.State.RUNNING;
import static bt.api.adapter.ProfileStatus.State.STOPPED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.media.MediaKey;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.api.radio.ControllerFaults.Place;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.itest.harness.Song;
import bt.testkit.Await;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Constants;

/** A2DP and AVRCP between two whole stacks. */
class StreamingIT extends PhoneAndCar {

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void bothEndsConnectingAtOnceGivesOneStream(boolean linkIsUp) {
    if (!linkIsUp) {
      phone.disconnectFrom(car);
    }

    Await.result(
        CompletableFuture.allOf(
            phone.adapter().connect(car.address()), car.adapter().connect(phone.address())));

    Song song = play(phone);
    unit.awaitSound();
    assertThat(unit.framesHeard()).isLessThanOrEqualTo(song.framesRead());
    assertThat(unit.stops()).isZero();
    assertThat(phone.profilesConnectedTo(car))
        .containsExactlyInAnyOrder("a2dp-source", "avrcp-target");
    assertThat(car.profilesConnectedTo(phone))
        .containsExactlyInAnyOrder("a2dp-sink", "avrcp-controller");
    assertThat(
            Stream.of(phone, car)
                .flatMap(node -> Packets.payloads(node.tap().sent()))
                .filter(StreamingIT::isOpenAccepted))
        .hasSize(1);
  }

  @Test
  void aRemoteControlIsAnsweredAheadOfQueuedAudio() {
    Await.result(phone.adapter().connect(car.address()));
    Song song = play(phone);
    unit.awaitSound();
    unit.awaitTitle("Tone");
    phone.faults().stall(Place.AIR, true);
    long queued = song.awaitBacklog();

    CompletableFuture<Void> pressed =
        car.service(RemotePlayer.class).press(phone.address(), MediaKey.NEXT);
    Await.until("the player has the key", () -> song.keys().contains(MediaKey.NEXT));
    phone.settle();
    phone.faults().stall(Place.AIR, false);

    Await.result(pressed);
    unit.awaitSound();
    List<String> sent = Packets.payloads(phone.tap().sent()).toList();
    assertThat(sent).anyMatch(StreamingIT::isNextAccepted);
    assertThat(
            sent.stream()
                .takeWhile(payload -> !isNextAccepted(payload))
                .mapToLong(Packets::audioFrames)
                .sum())
        .as("the audio that was sent before the answer")
        .isPositive()
        .isLessThan(queued);
  }

  @Test
  void oneRoleStopsWhileTheOtherStreams() {
    Await.result(phone.adapter().connect(car.address()));
    play(phone);
    unit.awaitSound();
    phone.set("profiles=a2dp-source,a2dp-sink");
    car.set("profiles=a2dp-source,a2dp-sink");
    phone.awaitProfile("a2dp-sink", RUNNING);
    car.awaitProfile("a2dp-source", RUNNING);

    phone.set("profiles=a2dp-source");
    car.set("profiles=a2dp-sink");

    phone.awaitProfile("a2dp-sink", STOPPED);
    car.awaitProfile("a2dp-source", STOPPED);
    unit.awaitSound();
    assertThat(unit.stops()).isZero();
  }

  @Test
  void aSourceThatBlocksIsNamedInTheLogAndTheNextPlays() {
    phone.set("timeout.service=1000");
    Await.result(phone.adapter().connect(car.address()));
    Tuner tuner = new Tuner();
    rig.publish(AudioSource.class, tuner, Map.of(Constants.SERVICE_RANKING, 1));
    Await.until("the tuner is read", () -> tuner.reads.get() > 50);
    Song next = play(phone);
    ByteArrayOutputStream log = new ByteArrayOutputStream();
    StreamHandler handler = new StreamHandler(log, new SimpleFormatter());
    Logger.getLogger("").addHandler(handler);
    try {
      assertThat(next.framesRead()).isZero();
      tuner.tuning = new CompletableFuture<>();
      unit.awaitSound();
      handler.flush();
      assertThat(log.toString(UTF_8))
          .contains("the audio source " + Tuner.class.getName() + " has not answered");
      assertThat(phone.profiles(RUNNING)).contains("a2dp-source");
    } finally {
      tuner.tuning.complete(null);
      Logger.getLogger("").removeHandler(handler);
    }
    int reads = tuner.reads.get();
    Await.until("the tuner is read again", () -> tuner.reads.get() > reads + 2);
    assertThat(unit.stops()).isZero();
  }

  @Test
  void aSourceThatBlocksAsItIsWatchedKeepsNeitherTheProfileNorTheNextFromStarting() {
    CompletableFuture<Void> never = new CompletableFuture<>();
    phone.set("profiles=", "timeout.service=1000");
    Await.until("no profile runs", () -> phone.profiles(RUNNING).isEmpty());
    rig.publish(
        AudioSource.class,
        new Tuner() {
          @Override
          public Registration watch(Runnable watcher) {
            never.join();
            return () -> {};
          }
        },
        Map.of(Constants.SERVICE_RANKING, 1));
    play(phone);
    try {
      phone.set("profiles=a2dp-source");
      phone.awaitProfile("a2dp-source", RUNNING);
      Await.result(phone.adapter().connect(car.address()));
      unit.awaitSound();
    } finally {
      never.complete(null);
    }
  }

  private static Song play(Node node) {
    return Song.play(node, Track.titled("Tone"), Duration.ZERO);
  }

  /** AVDTP 1.3, 8.12.2: any transaction label, Response Accept, then the signal Open. */
  private static boolean isOpenAccepted(String payload) {
    return payload.matches(".206");
  }

  /** An AVCTP response for AV Remote Control: ACCEPTED, panel, PASS THROUGH, forward pressed. */
  private static boolean isNextAccepted(String payload) {
    return payload.matches(".2110e09487c4b00");
  }

  /** Plays silence, and blocks, deaf to interrupts, for as long as it is tuning. */
  private static class Tuner implements AudioSource {
    final AtomicInteger reads = new AtomicInteger();
    volatile CompletableFuture<Void> tuning = CompletableFuture.completedFuture(null);

    @Override
    public PcmFormat format() {
      return PcmFormat.CD;
    }

    @Override
    public boolean isPlaying() {
      return true;
    }

    @Override
    public int read(short[] samples, int frames) {
      tuning.join();
      reads.incrementAndGet();
      Arrays.fill(samples, (short) 0);
      return frames;
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }
}
