package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.audio.AudioOutput;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.media.DisplayLayer;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The target under a layer that acts as the lyrics do. */
class DisplayLayerTest extends Bench {
  private final List<String> lines = new ArrayList<>(List.of("", "ropes and rain", "灯火亮了", "home"));
  private final Lines lyrics = new Lines();
  private Registration layer;

  /** Shows a line a second, later by the setting "offset". */
  private class Lines implements DisplayLayer {
    @Override
    public View show(Track track, Duration heard, Optional<Address> device, Settings settings) {
      assertThat(device).contains(ADDRESS);
      long millis = heard.toMillis() - settings.getInt("offset", 0);
      int index = (int) Math.floorDiv(millis, 1000L);
      Optional<Duration> left = Optional.of(Duration.ofMillis(1000 - Math.floorMod(millis, 1000)));
      if (index < 1 || index >= lines.size()) {
        return new View(track, left);
      }
      String credit = track.title() + " - " + track.artist();
      return new View(
          track.with(Track.Field.TITLE, lines.get(index)).with(Track.Field.ARTIST, credit), left);
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }

  private record Stream(
      Address device, String codec, PcmFormat format, boolean isStreaming, Duration delay)
      implements AudioOutput.Route {
    @Override
    public CodecPreference preference() {
      return CodecPreference.NONE;
    }
  }

  private record Output(Optional<Route> active) implements AudioOutput {
    @Override
    public List<Route> routes() {
      return active().stream().toList();
    }

    @Override
    public CompletableFuture<Void> activate(Address device) {
      throw new AssertionError("not expected");
    }

    @Override
    public CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
      throw new AssertionError("not expected");
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }

  @BeforeEach
  void start() {
    startTarget();
    stack.addService(NowPlaying.class, player);
    layer = stack.addService(DisplayLayer.class, lyrics);
    player.play(SONG);
  }

  /** A car that has read the first title and awaits the next on label 1. */
  private Remote watchingCar() {
    Remote car = open();
    car.register(1, 2);
    nextTitle(car);
    return car;
  }

  private static String nextTitle(Remote car) {
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    String title = car.title();
    assertThat(car.register(1, 2)).isEqualTo(pdu(1, INTERIM, 0x31, SOME_TRACK));
    return title;
  }

  private void assertNextTitleAfter(Remote car, long millis, String title) {
    advanceMillis(millis - 1);
    assertThat(car.hasResponse()).as("a notification before its time").isFalse();
    advanceMillis(1);
    assertThat(nextTitle(car)).isEqualTo(title);
  }

  private AudioOutput route(Address device, long delayMillis) {
    Stream stream = new Stream(device, "sbc", null, true, Duration.ofMillis(delayMillis));
    AudioOutput output = new Output(Optional.of(stream));
    stack.addService(AudioOutput.class, output);
    return output;
  }

  @Test
  void everyLineIsATrackChangeWithUidZeroAndThenTheRealTitleReturns() {
    Remote car = watchingCar();
    for (String title : List.of("ropes and rain", "灯火亮了", "home", "Harbour")) {
      assertNextTitleAfter(car, 1000, title);
    }
  }

  @Test
  void albumDurationAndPositionStayTrueWhileLinesShow() {
    route(ADDRESS, 200);
    Remote car = open();
    advanceMillis(1500);
    String attributes =
        attribute(1, "ropes and rain")
            + attribute(2, "Harbour - Tide")
            + attribute(3, "Docks")
            + attribute(7, "200000");
    assertThat(car.ask(1, STATUS, 0x20, "0000000000000000 00"))
        .isEqualTo(pdu(1, STABLE, 0x20, "04" + attributes));
    assertThat(car.ask(2, STATUS, 0x30, ""))
        .isEqualTo(pdu(2, STABLE, 0x30, "00030d40 000005dc 01"));
  }

  @Test
  void theRealTitleReturnsWhenTheLayerLeaves() {
    Remote car = watchingCar();
    assertNextTitleAfter(car, 1000, "ropes and rain");
    layer.close();
    assertThat(nextTitle(car)).isEqualTo("Harbour");
  }

  @Test
  void aCarThatConnectsMidSongGetsTheLine() {
    advanceMillis(2500);
    Remote car = open();
    car.register(1, 2);
    assertThat(nextTitle(car)).isEqualTo("灯火亮了");
    assertNextTitleAfter(car, 500, "home");
  }

  @Test
  void aLineThatChangesBeforeTheCarRegistersAgainIsSentThen() {
    Remote car = watchingCar();
    advanceMillis(2000);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    assertThat(car.hasResponse()).as("a second change on one registration").isFalse();
    assertThat(car.register(1, 2)).isEqualTo(pdu(1, INTERIM, 0x31, SOME_TRACK));
    assertThat(nextTitle(car)).isEqualTo("灯火亮了");
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void linesWaitForTheSinksDelayAndFollowAChangedOffset() {
    route(ADDRESS, 300);
    Remote car = watchingCar();
    assertNextTitleAfter(car, 1300, "ropes and rain");
    stack.set("offset", "-400");
    assertNextTitleAfter(car, 600, "灯火亮了");
  }

  @Test
  void anotherDevicesDelayDoesNotCount() {
    route(Address.parse("00:11:22:33:44:66"), 300);
    assertNextTitleAfter(watchingCar(), 1000, "ropes and rain");
  }

  @Test
  void linesFollowPauseAndSeek() {
    Remote car = watchingCar();
    player.set(SONG, Playback.State.PAUSED, 900);
    advanceMillis(10_000);
    player.set(SONG, Playback.State.PLAYING, 900);
    assertNextTitleAfter(car, 100, "ropes and rain");
    player.set(SONG, Playback.State.PLAYING, 3100);
    assertThat(nextTitle(car)).isEqualTo("home");
  }

  @Test
  void aReplyOfUpTo512BytesIsOneFrame() {
    lines.set(1, "x".repeat(493));
    Remote car = open();
    advanceMillis(1000);
    String reply = car.ask(1, STATUS, 0x20, "0000000000000000 01 00000001");
    assertThat(reply).hasSize(2 * (3 + 512));
    assertThat(reply).isEqualTo(pdu(1, STABLE, 0x20, "01" + attribute(1, lines.get(1))));
  }

  @Test
  void aLayerWhoseClassesHaveGoneIsPassedOver() {
    advanceMillis(1000);
    stack.addService(
        DisplayLayer.class,
        new Lines() {
          @Override
          public View show(
              Track track, Duration heard, Optional<Address> device, Settings settings) {
            throw new NoClassDefFoundError("gone");
          }
        });
    Remote car = open();
    assertThat(car.title()).isEqualTo("ropes and rain");
    layer.close();
    assertThat(car.title()).isEqualTo("Harbour");
  }

  @Test
  void aLayerThatBlocksIsPassedOverUntilItReturns() {
    Remote car = watchingCar();
    Registration block = stack.block(lyrics);
    advanceMillis(2500);
    assertThat(car.title()).isEqualTo("Harbour");
    block.close();
    assertNextTitleAfter(car, 500, "home");
  }

  @Test
  void linesKeepTimeWhileThePlayerOrTheOutputBlocks() {
    AudioOutput output = route(ADDRESS, 300);
    Remote car = watchingCar();
    stack.block(player);
    stack.block(output);
    assertNextTitleAfter(car, 1300, "ropes and rain");
    assertNextTitleAfter(car, 1000, "灯火亮了");
    assertNextTitleAfter(car, 1000, "home");
  }
}
