package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import com.google.gson.JsonElement;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One song and two sinks on our radio: Linux, and a second stack of ours. */
@Tag("interop")
class TwoSinksIT {
  private static final int RATE = 44_100;
  private static final int AUDIBLE = 1000;

  /** The song is stopped when the test is done, which takes long on a busy machine. */
  private static final int AMPLE_SECONDS = 300;

  @RegisterExtension final Bench bench = new Bench();

  private Linux linux;
  private Home phone;
  private Home car;
  private Path heardByLinux;
  private int recordings;

  @Test
  void switchingTheActiveDeviceMovesTheAudio() throws IOException {
    linux = bench.linux(Air.RADIO);
    car = bench.home().run(linux.transport(), "profiles=a2dp-sink");
    // An emulated guest decodes this bitpool in real time.
    phone = bench.home().run(linux.transport(), "profiles=a2dp-source", "a2dp.bitpool.max=18");
    car.bt("pairable", "120");
    phone.bt("connect", car.address());
    phone.bt("connect", linux.address());
    heardByLinux = linux.record(phone.address());
    Chord.lasting(AMPLE_SECONDS).writeWav(bench.file("chord.song"));
    Job play = phone.start("play", "chord.song");
    awaitOnlyLinux();

    phone.bt("audio", "use", car.address());
    awaitOnlyTheCar();
    phone.bt("audio", "use", linux.address());
    awaitOnlyLinux();

    // BlueZ rejects Reconfigure, so the stream is closed and opened again.
    assertThat(phone.bt("audio", "codec", linux.address(), "sbc", "--rate", "48000"))
        .startsWith("* " + linux.address() + "  sbc 48000 Hz stereo");
    linux.await("bluealsa-aplay --list-pcms | grep '48000 Hz'");
    awaitStreaming(linux.address());

    phone.bt("disconnect", linux.address());
    awaitOnlyTheCar();
    assertThat(play.isAlive()).as("bt play is running:%n%s", play.err().text()).isTrue();
    play.close();
    phone.stop().assertWellFormed("btavdtp", "rtp", "sbc");
  }

  private void awaitOnlyLinux() {
    awaitStreaming(linux.address());
    long enough = soundIn(Sound.readRaw(heardByLinux, RATE)) + RATE / 2;
    Await.until(
        "Linux records the song",
        Bench.PATIENCE,
        () -> soundIn(Sound.readRaw(heardByLinux, RATE)) > enough);
  }

  private void awaitOnlyTheCar() throws IOException {
    awaitStreaming(car.address());
    linux.awaitStreaming(false);
    String file = "car" + ++recordings + ".wav";
    car.bt("record", file, "--seconds", "0.5");
    assertThat(soundIn(Sound.readWav(bench.file(file)))).isGreaterThan(RATE / 4);
  }

  /** Until this device is the active one, and no other stream runs. */
  private void awaitStreaming(String device) {
    Await.until(
        "only " + device + " streams",
        Bench.PATIENCE,
        () ->
            phone.json("audio").getAsJsonArray().asList().stream()
                .map(JsonElement::getAsJsonObject)
                .filter(sink -> sink.get("streaming").getAsBoolean())
                .map(sink -> sink.get("address").getAsString() + " " + sink.get("active"))
                .toList()
                .equals(List.of(device + " true")));
  }

  private static long soundIn(Sound sound) {
    return IntStream.range(0, sound.frames())
        .filter(frame -> Math.abs(sound.at(frame, 0)) > AUDIBLE)
        .count();
  }
}
