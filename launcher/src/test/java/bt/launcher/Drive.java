package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Job;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Probe;
import bt.testkit.Await;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** A stack that is connected to the simulated car. */
final class Drive {
  private static final String CAR = "02:BD:90:7D:EC:AA";
  private static final int RATE = 44_100;
  private static final int SONG_BYTES = 15 * 60 * RATE * 4;

  final Job stack;
  private final Shell shell;
  private Job song;

  Drive(Shell shell) throws IOException {
    this.shell = shell;
    stack = shell.patientStack();
    shell.ask(
        "install",
        Jar.bundle("probe", "1").activatedBy(Probe.class).write(shell.folder.resolve("probe.jar")));
    Await.until("the car is on", () -> shell.ask("car").startsWith("ON"));
    shell.ask("pair", CAR, "--yes");
    shell.ask("connect", CAR);
  }

  static long number(String name, String text) {
    return Pattern.compile("\\b" + name + "=(\\d+)")
        .matcher(text)
        .results()
        .mapToLong(found -> Long.parseLong(found.group(1)))
        .findFirst()
        .orElse(-1);
  }

  void awaitConnected() {
    String all =
        "\"connected\":true,\"profiles\":[\"a2dp-source\",\"avrcp-controller\",\"avrcp-target\"";
    Await.until("the car has its profiles", () -> shell.ask("devices", "--json").contains(all));
  }

  void play() throws IOException {
    Path file = shell.folder.resolve("song.wav");
    ByteBuffer head = ByteBuffer.allocate(44).order(ByteOrder.LITTLE_ENDIAN);
    head.put(ascii("RIFF")).putInt(36 + SONG_BYTES).put(ascii("WAVEfmt ")).putInt(16);
    head.putShort((short) 1).putShort((short) 2).putInt(RATE).putInt(RATE * 4);
    head.putShort((short) 4).putShort((short) 16).put(ascii("data")).putInt(SONG_BYTES);
    try (RandomAccessFile wav = new RandomAccessFile(file.toFile(), "rw")) {
      wav.write(head.array());
      wav.setLength(head.capacity() + SONG_BYTES);
    }
    song = shell.start("play", file.toString());
    Await.until("the car hears the song", () -> number("packets", shell.ask("car")) > 0);
  }

  /** The car's count of packets, which starts anew with each stream. */
  long heard() {
    return number("packets", shell.ask("car"));
  }

  /** Waits for more of the same stream, of which nothing may be amiss. */
  void assertPlaysOn(long heardBefore) {
    long now = heard();
    assertThat(now).as("packets at the car").isGreaterThanOrEqualTo(heardBefore);
    Await.until("the song goes on", () -> heard() > now);
    assertThat(shell.ask("car")).contains("lost=0,", "repeated=0,", "damaged=0,");
    assertThat(song.process().isAlive()).as(song.err()).isTrue();
  }

  private static byte[] ascii(String text) {
    return text.getBytes(StandardCharsets.US_ASCII);
  }
}
