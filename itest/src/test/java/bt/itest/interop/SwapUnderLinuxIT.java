package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Display;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Rtp;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The audio profiles are updated while Linux, which stands for the car, listens. */
@Tag("interop")
class SwapUnderLinuxIT {
  private static final int RATE = 44_100;
  private static final int SECONDS_A_LINE = 2;
  private static final List<String> LINES =
      List.of(
          "The ferry leaves at nine",
          "海鸥跟着白色的浪",
          "They change the crew mid-channel",
          "没有人从梦里醒来",
          "And still the engine hums",
          "Good morning, other shore");

  private static final int UPDATES = 3;

  /** Keeps the stream running for as long as a busy machine needs for the updates. */
  private static final int SILENT_SECONDS = 120;

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void linuxKeepsRecordingAndMissesNoLine() throws IOException {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport(), "a2dp.bitpool.max=18");
    Display display = linux.display();
    home.bt("connect", linux.address());
    Path recording = linux.record(home.address());
    display.awaitStatus("stopped");
    Song song = new Song(RATE, LINES.size() * SECONDS_A_LINE);
    save(song);

    Job play = home.start("play", "ferry.song");
    for (int update = 0; update < UPDATES; update++) {
      display.awaitShown("Title", LINES.get(update));
      assertThat(home.bt("install", "--force", "bt.profile.a2dp", "bt.profile.avrcp"))
          .contains("updated bt.profile.a2dp", "updated bt.profile.avrcp");
    }
    display.awaitShown("Title", LINES.get(LINES.size() - 1));
    Await.until(
        "Linux has recorded the tune",
        Bench.PATIENCE,
        () -> song.fitsIn(Sound.readRaw(recording, RATE)));
    Instant over = Instant.now();
    linux.press(home.address(), "Pause");
    play.err().await("paused at");

    assertThat(display.history("Title")).containsSequence(LINES);
    song.assertHeardIn(Sound.readRaw(recording, RATE));
    Capture capture = home.stop();
    capture.assertWellFormed("btavdtp", "rtp", "sbc", "btavrcp");
    String whilePlaying =
        "frame.number > %d && frame.time_epoch < %d"
            .formatted(Rtp.in(capture).get(0).number(), over.getEpochSecond());
    assertThat(
            capture.fields(
                whilePlaying
                    + " && (btavdtp.signal_id || btl2cap.cmd_code == 6 || bthci_evt.code == 5)",
                "_ws.col.Info"))
        .as("AVDTP signals, and ends of channels or of the link")
        .isEmpty();
  }

  private void save(Song song) throws IOException {
    short[] tune = song.sound().samples();
    new Sound(RATE, Arrays.copyOf(tune, tune.length + 2 * SILENT_SECONDS * RATE))
        .writeWav(bench.file("ferry.song"));
    StringBuilder lrc = new StringBuilder();
    for (int i = 0; i < LINES.size(); i++) {
      lrc.append("[00:%02d.00]%s\n".formatted(1 + i * SECONDS_A_LINE, LINES.get(i)));
    }
    Files.writeString(bench.file("ferry.lrc"), lrc);
  }
}
