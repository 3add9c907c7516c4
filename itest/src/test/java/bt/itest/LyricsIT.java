package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.media.Track;
import bt.itest.harness.Song;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** Lyrics on a car's display, while the song streams over the same link. */
class LyricsIT extends PhoneAndCar {
  private static final String TITLE = "Harbour Lights";

  /** Well under the 41,000 bytes a second that the song needs. */
  private static final int SLOW_LINK = 25_000;

  @Test
  void everyLineArrivesInOrderOverALinkFullOfAudio() throws IOException {
    Await.result(phone.adapter().connect(car.address()));
    phone.faults().limitAirRate(SLOW_LINK);

    Song song =
        play(
            Duration.ZERO,
            """
        [00:01.00]Ropes are coiled
        [00:02.00]灯塔还亮着
        [00:03.00]The tide keeps time
        """);

    song.awaitBacklog();
    unit.awaitTitle("The tide keeps time");
    assertThat(unit.titles())
        .containsExactly(TITLE, "Ropes are coiled", "灯塔还亮着", "The tide keeps time");
    unit.awaitSound();
  }

  @Test
  void theRealTitleShowsWhileTheLyricsBundleIsStopped() throws Exception {
    Await.result(phone.adapter().connect(car.address()));
    play(Duration.ofSeconds(10), "[00:01.00]Ropes are coiled\n");
    unit.awaitTitle("Ropes are coiled");
    unit.awaitSound();

    rig.bundle("bt.lyrics").stop();
    unit.awaitTitle(TITLE);

    rig.bundle("bt.lyrics").start();
    unit.awaitTitle("Ropes are coiled");
    unit.awaitSound();
    assertThat(unit.stops()).isZero();
  }

  @Test
  void aCarThatConnectsMidSongGetsTheCurrentLine() throws IOException {
    phone.disconnectFrom(car);
    play(
        Duration.ofSeconds(70),
        """
        [00:01.00]Ropes are coiled
        [01:00.00]The tide keeps time
        [09:00.00]And we are home
        """);

    Await.result(car.adapter().connect(phone.address()));

    unit.awaitTitle("The tide keeps time");
    unit.awaitSound();
    assertThat(unit.titles()).doesNotContain("Ropes are coiled", "And we are home");
  }

  private Song play(Duration from, String lyrics) throws IOException {
    Path file = Files.writeString(rig.home().resolve("song.lrc"), lyrics);
    return Song.play(
        phone, Track.titled(TITLE).with(Track.Field.LYRICS_FILE, file.toString()), from);
  }
}
