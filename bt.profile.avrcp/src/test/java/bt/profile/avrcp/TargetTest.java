package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NO_TRACK;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.adapter.Event;
import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.api.profile.Channel;
import bt.testkit.FakeProfileContext;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TargetTest extends Bench {
  private static final String ALL = "0000000000000000 00";

  private FakeProfileContext target;
  private Registration published;
  private Remote car;

  @BeforeEach
  void start() {
    target = startTarget();
    published = stack.addService(NowPlaying.class, player);
    car = open();
  }

  @Test
  void offersAPlayersEventsAndRejectsOtherEvents() {
    assertThat(car.ask(1, STATUS, 0x10, "03"))
        .isEqualTo(pdu(1, STABLE, 0x10, "03 08 01 02 05 08 09 0a 0b 0c"));
    assertThat(car.register(2, 0x0D)).isEqualTo(pdu(2, REJECTED, 0x31, "01"));
    assertThat(car.register(2, 0x77)).isEqualTo(pdu(2, REJECTED, 0x31, "01"));
    assertThat(car.ask(3, CONTROL, 0x50, "10")).isEqualTo(pdu(3, REJECTED, 0x50, "00"));
  }

  @Test
  void withoutAPlayerNothingPlays() {
    published.close();
    assertThat(car.register(1, 2)).isEqualTo(pdu(1, INTERIM, 0x31, NO_TRACK));
    assertThat(car.register(2, 5)).isEqualTo(pdu(2, INTERIM, 0x31, "05 ffffffff"));
    assertThat(car.ask(3, STATUS, 0x30, ""))
        .isEqualTo(pdu(3, STABLE, 0x30, "ffffffff ffffffff 00"));
    assertThat(car.title()).isEmpty();
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void givesAllThatItKnowsWithTheDurationInMillisecondsAndNoLocalPath() {
    player.play(SONG.with(Track.Field.LYRICS_FILE, "/songs/harbour.lrc"));
    String attributes =
        attribute(1, "Harbour")
            + attribute(2, "Tide")
            + attribute(3, "Docks")
            + attribute(7, "200000");
    assertThat(car.ask(1, STATUS, 0x20, ALL)).isEqualTo(pdu(1, STABLE, 0x20, "04" + attributes));
  }

  @Test
  void skipsAttributesThatItLacksRatherThanRejecting() {
    player.play(SONG);
    assertThat(
            car.ask(
                1,
                STATUS,
                0x20,
                "0000000000000000 05 00000008 00000002 00000004 00000006 ffffffff"))
        .isEqualTo(pdu(1, STABLE, 0x20, "02" + attribute(2, "Tide") + attribute(6, "")));
    assertThat(car.ask(2, STATUS, 0x20, "0000000000000000 01 00000008"))
        .isEqualTo(pdu(2, STABLE, 0x20, "00"));
  }

  @Test
  void aRequestForNothingButUndefinedAttributesIsRejected() {
    assertThat(car.ask(1, STATUS, 0x20, "0000000000000000 02 00000000 00000009"))
        .isEqualTo(pdu(1, Remote.REJECTED, 0x20, "01"));
  }

  @Test
  void reportsBufferingAsPlaying() {
    car.register(1, 1);
    player.set(SONG, Playback.State.BUFFERING, 1000);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "01 01"));
    assertThat(car.ask(2, STATUS, 0x30, ""))
        .isEqualTo(pdu(2, STABLE, 0x30, "00030d40 000003e8 01"));
    car.register(3, 1);
    player.set(SONG, Playback.State.PLAYING, 1000);
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void tellsThePositionAtTheIntervalWhileItRunsAndAtOnceWhenItJumps() {
    player.play(SONG);
    assertThat(car.register(1, 5)).isEqualTo(pdu(1, INTERIM, 0x31, "05 00000000"));
    advanceMillis(1000);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "05 000003e8"));
    car.register(2, 5);
    player.set(SONG, Playback.State.PAUSED, 0x10000);
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, "05 00010000"));
    car.register(3, 5);
    advanceMillis(5000);
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void keepsPendingRegistrationsWhenThePlayerIsSwapped() {
    car.register(1, 1);
    car.register(2, 2);
    published.close();
    assertThat(car.hasResponse()).isFalse();
    FakePlayer other = new FakePlayer(stack);
    other.play(SONG);
    stack.addService(NowPlaying.class, other);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "01 01"));
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, SOME_TRACK));
  }

  @Test
  void keepsPendingRegistrationsWhileTheProfileRestartsBesideTheOtherRole() {
    startController();
    car.register(1, 1);
    car.register(2, 2);
    target.stop();
    player.play(SONG);
    assertThat(car.hasResponse()).isFalse();
    startTarget();
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "01 01"));
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, SOME_TRACK));
  }

  @Test
  void changesMergeWhileTheChannelIsBusy() {
    car.register(1, 1);
    car.channel.stall();
    car.send(pdu(2, STATUS, 0x30, ""));
    player.play(SONG);
    player.set(SONG, Playback.State.PAUSED, 0);
    assertThat(car.channel.queued()).isEqualTo(1);
    car.channel.resume();
    assertThat(car.response()).startsWith("22");
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "01 02"));
    assertThat(car.hasResponse()).isFalse();
  }

  /** The core sends control channels first, so the answer need only be there at once. */
  @Test
  void answersAtOnceOnAChannelThatGoesAheadOfAudio() {
    assertThat(car.hasCommand()).as("our own command is still unanswered").isTrue();
    assertThat(car.ask(1, STATUS, 0x30, "")).startsWith("12110e0c");
    assertThat(car.channel.priority()).isEqualTo(Channel.Priority.CONTROL);
  }

  @ParameterizedTest
  @CsvSource({
    "44,c4,PLAY",
    "45,c5,STOP",
    "46,c6,PAUSE",
    "48,c8,REWIND",
    "49,c9,FAST_FORWARD",
    "4b,cb,NEXT",
    "4c,cc,PREVIOUS"
  })
  void keysSteerThePlayer(String down, String up, String key) {
    assertThat(car.exchange("10110e00487c" + down + "00")).isEqualTo("12110e09487c" + down + "00");
    assertThat(car.exchange("20110e00487c" + up + "00")).isEqualTo("22110e09487c" + up + "00");
    assertThat(player.keys).containsExactly("+" + key, "-" + key);
    assertThat(stack.events()).containsExactly(Event.of("media-key", ADDRESS).with("key", key));
  }

  @Test
  void aHeldKeyIsOnePressAndComesUpWhenItsRepeatsEnd() {
    for (int i = 0; i < 3; i++) {
      car.send("10 110e 00487c 4800");
      advanceMillis(1500);
    }
    assertThat(player.keys).containsExactly("+REWIND");
    advanceMillis(500);
    assertThat(player.keys).containsExactly("+REWIND", "-REWIND");
  }

  @Test
  void aKeyComesUpWhenAnotherGoesDownOrTheChannelCloses() {
    car.send("10 110e 00487c 4800");
    car.send("20 110e 00487c 4900");
    car.channel.closeFromPeer("link lost");
    assertThat(player.keys).containsExactly("+REWIND", "-REWIND", "+FAST_FORWARD", "-FAST_FORWARD");
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aPlayerThatThrowsDoesNotFailTheProfile() {
    player.broken = true;
    player.play(SONG);
    assertThat(car.exchange("10 110e 00487c 4400")).startsWith("12110e09");
    assertThat(car.title()).isEmpty();
    player.broken = false;
    player.play(SONG);
    assertThat(car.title()).isEqualTo("Harbour");
  }

  @Test
  void dumpsWhatEachDeviceShowsAndHasRegistered() {
    player.play(SONG);
    car.register(1, 1);
    car.response();
    car.register(2, 1);
    assertThat(target.running().dump().toString())
        .contains(ADDRESS.toString(), "title=Harbour", "registered=[PLAYBACK_STATUS]");
  }
}
