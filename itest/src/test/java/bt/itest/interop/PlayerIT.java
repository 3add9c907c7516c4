package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Chord;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Rebuild;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The player and the recorder between two stacks, with real ffmpeg, pipes and ALSA. */
@Tag("interop")
class PlayerIT {
  private static final int WAV_HEADER = 44;
  private static final String WITHOUT_DESKTOP =
      "java.base,java.logging,java.management,java.xml,jdk.net,jdk.unsupported,jdk.charsets";

  @RegisterExtension final Bench bench = new Bench();
  private Home phone;
  private Home car;

  @Test
  void playsAndRecordsThroughFfmpegPipesAndTheSoundDevice() throws Exception {
    Chord.lasting(2).writeWav(bench.file("chord.wav"));
    String radio = "unix:" + bench.file("radio.sock");
    bench.home().start("radio", radio).err().await("listening on");
    phone = bench.home().withVariable("BT_JAVA_OPTS", "--limit-modules=" + WITHOUT_DESKTOP);
    phone.run(radio, "profiles=a2dp-source,avrcp-target");
    car = bench.home().withVariable("ALSA_CONFIG_PATH", alsaThatWritesAFile().toString());
    car.run(radio, "profiles=a2dp-sink,avrcp-controller");
    car.bt("pairable", "60");
    phone.bt("connect", car.address());

    Job refused = phone.start("play", "--sound-device");
    assertThat(refused.status()).isOne();
    assertThat(refused.err().text()).contains("lacks the module java.desktop");

    aPipeReachesAPipeAndTheSoundDevice();
    aFolderRepeatsWithTheCarsOwnLyricOffset();

    phone.stop();
    assertThat(phone.run(radio).bt("remote", car.address(), "lyric-offset")).isEqualTo("-55000\n");
    phone.bt("unpair", car.address());
    Path offsets = phone.folder().resolve("lyric-offsets");
    Await.until(
        "the offset is erased",
        Bench.PATIENCE,
        () -> offsets.toFile().length() == "format=1\n".length());
  }

  private void aPipeReachesAPipeAndTheSoundDevice() throws IOException {
    Job piped = car.startRedirected(">piped.wav", "record", "-", "--seconds", "1.5");
    Job heard = car.start("record", "--sound-device", "--seconds", "1.5");
    piped.err().await("waiting for audio");
    heard.err().await("waiting for audio");
    phone.startRedirected("<chord.wav", "play", "-").succeed();
    piped.succeed();
    heard.succeed();

    byte[] stream = Files.readAllBytes(bench.file("piped.wav"));
    Path raw =
        Files.write(bench.file("piped.raw"), Arrays.copyOfRange(stream, WAV_HEADER, stream.length));
    Sound sound = Sound.readRaw(raw, 44_100);
    assertThat(Chord.signalToNoise(sound)).singleElement().matches(decibels -> decibels > 20);
    // ALSA's null device is always dry, so the packets lie between cushions of silence.
    assertThat(withoutSilence(Sound.readRaw(bench.file("alsa.raw"), 44_100)))
        .isEqualTo(withoutSilence(sound));
  }

  private void aFolderRepeatsWithTheCarsOwnLyricOffset() throws Exception {
    Path album = Files.createDirectory(bench.file("album"));
    Process ffmpeg =
        new ProcessBuilder(
                "ffmpeg",
                "-nostdin",
                "-v",
                "error",
                "-i",
                "../chord.wav",
                "-metadata",
                "title=Two",
                "2.mp3",
                "-metadata",
                "title=Ten",
                "10.flac")
            .directory(album.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    assertThat(ffmpeg.waitFor()).isZero();
    for (String lyrics : List.of("2.lrc", "10.lrc")) {
      Files.writeString(album.resolve(lyrics), "[00:50.00]Far too late");
    }
    phone.bt("remote", car.address(), "lyric-offset", "-55000");
    phone.bt("install", "--force", Rebuild.shipped("bt.lyrics").toString());

    try (Job play = phone.start("play", "album", "--repeat")) {
      play.err().await("playing Ten");
      assertThat(play.err().text()).startsWith("playing Two");
      assertThat(car.bt("remote", phone.address(), "track")).contains("title   Far too late");
      assertThat(phone.bt("sessions", "--json"))
          .contains("\"name\":\"bt play\"", "\"queue_length\":2", "\"repeat\":\"ALL\"");
    }
  }

  private Path alsaThatWritesAFile() throws IOException {
    return Files.writeString(
        bench.file("alsa.conf"),
        "pcm.default { type file; file \"%s\"; format raw; slave.pcm { type null } }"
            .formatted(bench.file("alsa.raw")));
  }

  private static int[] withoutSilence(Sound sound) {
    short[] samples = sound.samples();
    return IntStream.range(0, samples.length)
        .map(i -> samples[i])
        .filter(sample -> sample != 0)
        .toArray();
  }
}
