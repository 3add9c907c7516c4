package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.media.NowPlaying;
import bt.api.media.Playback;
import bt.api.media.Track;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The target's answers that exceed one frame. */
class LongMetadataTest extends Bench {
  private static final String ALL = "0000000000000000 00";
  private static final String TITLE = "港".repeat(300);

  private Remote car;

  @BeforeEach
  void start() {
    startTarget();
    stack.addService(NowPlaying.class, player);
    car = open();
    car.register(1, 2);
    player.play(Track.titled(TITLE));
    car.response();
    car.register(1, 2);
  }

  @Test
  void longMetadataContinuesFromOneSnapshot() {
    String rest = attribute(1, TITLE);
    assertThat(car.ask(2, STATUS, 0x20, ALL)).isEqualTo(pdu(2, STABLE, 0x20, 1, "01"));
    player.play(SONG);
    car.register(6, 8);
    assertThat(car.ask(3, CONTROL, 0x40, "20"))
        .isEqualTo(pdu(3, STABLE, 0x20, 2, rest.substring(0, 1004)));
    assertThat(car.ask(4, CONTROL, 0x40, "20"))
        .isEqualTo(pdu(4, STABLE, 0x20, 3, rest.substring(1004)));
    assertThat(car.response())
        .as("the change, held until the end")
        .isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    car.register(1, 2);
    assertThat(car.ask(5, CONTROL, 0x40, "20")).isEqualTo(pdu(5, REJECTED, 0x40, "01"));
    advanceMillis(5000);
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void aDeviceThatStopsHalfwayStillGetsItsNotifications() {
    car.register(6, 1);
    car.response();
    car.register(6, 1);
    car.ask(2, STATUS, 0x20, ALL);
    car.ask(3, CONTROL, 0x40, "20");
    player.set(Track.titled(TITLE), Playback.State.PAUSED, 0);
    assertThat(car.hasResponse()).isFalse();
    advanceMillis(2000);
    assertThat(car.response()).isEqualTo(pdu(6, CHANGED, 0x31, "01 02"));
  }

  @Test
  void aContinuationEndsWithAnAbortOrANewRequest() {
    car.ask(2, STATUS, 0x20, ALL);
    assertThat(car.ask(3, CONTROL, 0x40, "30")).isEqualTo(pdu(3, REJECTED, 0x40, "01"));
    assertThat(car.ask(4, CONTROL, 0x41, "20")).isEqualTo(pdu(4, ACCEPTED, 0x41, ""));
    assertThat(car.ask(5, CONTROL, 0x40, "20")).isEqualTo(pdu(5, REJECTED, 0x40, "01"));
    car.ask(6, STATUS, 0x20, ALL);
    car.ask(7, STATUS, 0x20, "0000000000000000 01 00000002");
    assertThat(car.ask(8, CONTROL, 0x40, "20")).isEqualTo(pdu(8, REJECTED, 0x40, "01"));
  }

  @ParameterizedTest(name = "aborts: {0}")
  @ValueSource(booleans = {false, true})
  void aDeviceThatDoesNotContinueIsToldAgainAndGetsOneFrameCutBetweenCharacters(boolean aborts) {
    car.ask(2, STATUS, 0x20, ALL);
    if (aborts) {
      car.ask(3, CONTROL, 0x41, "20");
    }
    advanceMillis(2000);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    assertThat(car.title()).matches("港{160,164}");
  }

  @Test
  void cuttingLeavesShortAttributesWhole() {
    car.ask(2, STATUS, 0x20, ALL);
    advanceMillis(2000);
    car.response();
    player.play(SONG.with(Track.Field.TITLE, TITLE).with(Track.Field.GENRE, TITLE));
    assertThat(car.ask(3, STATUS, 0x20, ALL))
        .startsWith(hex("32 110e 0c4800 001958 20 00"))
        .contains(attribute(2, "Tide"), attribute(3, "Docks"), attribute(7, "200000"))
        .hasSizeLessThanOrEqualTo(2 * (3 + 512));
  }

  @Test
  void anAttributeIsLimitedTo4096BytesCutBetweenCharacters() {
    player.play(Track.titled("港".repeat(2000)));
    car.response();
    car.ask(2, STATUS, 0x20, ALL);
    assertThat(car.ask(3, CONTROL, 0x40, "20").substring(26)).startsWith(hex("00000001 006a 0fff"));
  }
}
