package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Display;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The main job: a song and its lyrics reach Linux, which stands for the car. */
@Tag("interop")
class PlayToLinuxIT {
  private static final int RATE = 44_100;
  private static final int SECONDS_A_LINE = 2;
  private static final List<String> LINES =
      List.of(
          "Lanterns lean along the pier",
          "潮水慢慢推着小船",
          "Café lights and a ferry's horn",
          "月亮挂在桅杆上",
          "Lanterns lean along the pier",
          "晚安 little harbour 🌙");

  /** An emulated guest decodes this in real time. */
  private static final String LOW_BITPOOL = "a2dp.bitpool.max=18";

  private static final String SUSPEND_ACCEPTED =
      "btavdtp.signal_id == 0x09 && btavdtp.message_type == 0x02";

  @RegisterExtension final Bench bench = new Bench();

  private Linux linux;
  private Home home;

  @Test
  void overTheSocket() throws IOException {
    linux = bench.linux(Air.BTVIRT);
    doTheMainJob(linux.transport());
  }

  @Test
  void throughASerialPort() throws IOException {
    linux = bench.linux(Air.BTVIRT);
    Path port = bench.file("tty");
    bench
        .start("socat", "-d", "-d", "PTY,rawer,link=" + port, "UNIX:" + linux.socket())
        .err()
        .await("starting data transfer loop");
    doTheMainJob("serial:" + port + ",921600");
  }

  /** Here the lab does not hide that BlueZ answers Set Configuration with the wrong label. */
  @Test
  void onOurRadio() throws IOException {
    linux = bench.linux(Air.RADIO);
    doTheMainJob(linux.transport());
  }

  @Test
  void aPlayerAloneSetsTheVolumeOfItsOwnStream() {
    linux = bench.linux(Air.BTVIRT);
    home = bench.home().run(linux.transport(), "profiles=a2dp-source,avrcp-target");
    home.bt("connect", linux.address());
    linux.awaitAudio(home.address());

    setTheVolume("Capture");
  }

  private void doTheMainJob(String transport) throws IOException {
    home = bench.home().run(transport, LOW_BITPOOL);
    Display display = linux.display();
    home.bt("pair", linux.address());
    home.bt("connect", linux.address());
    Path recording = linux.record(home.address());
    display.awaitStatus("stopped");

    playWithLyrics(display, recording);
    obeyTheKeys(display, recording);
    // With a stream each way, BlueZ gives the volume to whichever opened first.
    setTheVolume("Playback|Capture");

    Capture capture = home.stop();
    capture.assertWellFormed("btsdp", "btavdtp", "rtp", "sbc", "btavrcp");
    assertThat(capture.fields(SUSPEND_ACCEPTED, "frame.number")).isNotEmpty();
  }

  private void playWithLyrics(Display display, Path recording) throws IOException {
    Song song = new Song(RATE, LINES.size() * SECONDS_A_LINE);
    song.sound().writeWav(bench.file("song.wav"));
    StringBuilder lrc = new StringBuilder("[ti:Harbour]\n[ar:The Moorings]\n");
    for (int i = 0; i < LINES.size(); i++) {
      lrc.append("[00:%02d.00]%s\n".formatted(1 + i * SECONDS_A_LINE, LINES.get(i)));
    }
    Files.writeString(bench.file("song.lrc"), lrc);

    home.bt("play", "song.wav");

    display.awaitStatus("stopped");
    assertThat(display.history("Title"))
        .filteredOn(title -> !title.equals("Harbour"))
        .containsExactlyElementsOf(LINES);
    assertThat(display.history("Artist")).contains("Harbour - The Moorings");
    Await.until(
        "Linux has recorded the tune",
        Bench.PATIENCE,
        () -> song.fitsIn(Sound.readRaw(recording, RATE)));
    song.assertHeardIn(Sound.readRaw(recording, RATE));
  }

  /** The song is too long to end by itself first. */
  private void obeyTheKeys(Display display, Path recording) throws IOException {
    new Song(RATE, 120).sound().writeWav(bench.file("long.wav"));
    Job play = home.start("play", "long.wav");
    display.awaitStatus("playing");
    linux.awaitStreaming(true);

    linux.press(home.address(), "Pause");
    play.err().await("paused at");
    display.awaitStatus("paused");
    linux.awaitStreaming(false);
    assertThat(play.isAlive()).as("bt play waits through the pause").isTrue();

    long recorded = Files.size(recording);
    linux.press(home.address(), "Play");
    play.err().await("resumed at");
    display.awaitStatus("playing");
    Await.until(
        "Linux records again", Bench.PATIENCE, () -> recording.toFile().length() > recorded + RATE);
    play.close();
  }

  private void setTheVolume(String alsaDirection) {
    assertThat(home.bt("remote", linux.address(), "volume", "37")).isEqualTo("37\n");
    linux.await("amixer -D bluealsa | grep -E '(%s) 37 '", alsaDirection);
  }
}
