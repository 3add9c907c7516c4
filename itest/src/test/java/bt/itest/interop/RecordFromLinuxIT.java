package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Log;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import com.google.gson.JsonObject;
import java.io.IOException;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** We are the loudspeaker and its remote control, and Linux stands for the phone. */
@Tag("interop")
class RecordFromLinuxIT {
  /** What bluez-alsa picks when a sink offers it. */
  private static final int RATE = 48_000;

  @RegisterExtension final Bench bench = new Bench();

  private Linux linux;
  private Home home;

  @Test
  void recordsItsStreamAndSteersItsPlayer() throws IOException {
    linux = bench.linux(Air.BTVIRT);
    Log keys = linux.serve("player", "peer player");
    keys.await("^registered");
    home = bench.home().run(linux.transport());
    home.bt("pairable", "300");
    linux.discover(home.address());
    linux.pair(home.address()).succeed();
    linux.sh("bluetoothctl connect %s", home.address());
    home.awaitProfile(linux.address(), "a2dp-sink");
    home.awaitProfile(linux.address(), "avrcp-controller");

    steerThePlayer(keys);
    recordASong();

    home.stop().assertWellFormed("btsdp", "btavdtp", "rtp", "sbc", "btavrcp");
  }

  private void steerThePlayer(Log keys) {
    linux.sh(
        "printf '%%s\\n' 'Title=夜航 Night Ferry' 'Artist=The Moorings' Album=Tides Status=Playing >/run/player");
    JsonObject track = awaitState("PLAYING");
    assertThat(track.get("title").getAsString()).isEqualTo("夜航 Night Ferry");
    assertThat(track.get("artist").getAsString()).isEqualTo("The Moorings");
    assertThat(track.get("album").getAsString()).isEqualTo("Tides");
    assertThat(track.get("duration_ms").getAsLong()).isEqualTo(180_000);

    home.bt("remote", linux.address(), "pause");
    keys.await("^Pause$");
    awaitState("PAUSED");
  }

  private void recordASong() throws IOException {
    Song song = new Song(RATE, 3);
    song.sound().writeWav(linux.newFile("song.wav"));
    Job record = home.start("record", "saved.wav");
    record.err().await("waiting for audio");

    linux.awaitAudio(home.address());
    linux.sh("aplay -D bluealsa:DEV=%s song.wav", home.address());
    linux.sh("bluetoothctl disconnect %s", home.address());

    assertThat(record.succeed()).startsWith("saved");
    song.assertHeardIn(Sound.readWav(bench.file("saved.wav")));
  }

  private JsonObject awaitState(String state) {
    Await.until(
        "the player is " + state,
        Bench.PATIENCE,
        () -> track().get("state").getAsString().equals(state));
    return track();
  }

  private JsonObject track() {
    return home.json("remote", linux.address(), "track").getAsJsonObject();
  }
}
