package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The serial port profile, installed as a user would, against Linux's RFCOMM. */
@Tag("interop")
class SerialWithLinuxIT {
  private static final int RATE = 44_100;
  private static final int SIZE = 200_000;

  /**
   * Sends sent.bin to a device's channel, and saves as many bytes of the answer. It sends in
   * pieces, as Linux stalls on one write that is larger than the socket's buffer.
   */
  private static final String CLIENT =
      """
      import socket, sys, threading
      sent = open("sent.bin", "rb").read()
      def send(port: socket.socket) -> None:
          for start in range(0, len(sent), 4000):
              port.sendall(sent[start : start + 4000])
      with socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM) as port:
          port.connect((sys.argv[1], int(sys.argv[2])))
          threading.Thread(target=send, args=(port,)).start()
          with port.makefile("rb") as answer, open("back.bin", "wb") as back:
              back.write(answer.read(len(sent)))
      """;

  /** Takes as many bytes as it is told on channel 3, sends them back reversed, and closes. */
  private static final String SERVER =
      """
      import socket, sys
      server = socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM)
      server.bind((socket.BDADDR_ANY, 3))
      server.listen()
      print("listening", flush=True)
      while True:
          with server.accept()[0] as port, port.makefile("rb") as question:
              port.sendall(question.read(int(sys.argv[1]))[::-1])
      """;

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void isInstalledMidSongAndEchoesWhileLinuxKeepsRecording() throws IOException {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport(), "a2dp.bitpool.max=18");
    home.bt("connect", linux.address());
    Path recording = linux.record(home.address());
    new Song(RATE, 240).sound().writeWav(bench.file("song.wav"));
    Job play = home.start("play", "song.wav");
    Await.until("the tune has begun", Bench.PATIENCE, () -> secondsIn(recording) > 1);

    home.bt("install", "bt.profile.spp");
    Job listen = home.start("spp", "listen", "--echo", "--name", "Mirror", "--channel", "5");
    listen.err().await("listening on channel 5");
    assertThat(linux.sh("sdptool browse %s", home.address()))
        .containsSubsequence("Service Name: Mirror", "\"Serial Port\" (0x1101)", "Channel: 5");
    byte[] sent = noise(SIZE);
    Files.write(linux.newFile("sent.bin"), sent);
    Path back = linux.newFile("back.bin");
    Files.writeString(linux.newFile("client.py"), CLIENT);
    linux.sh("python3 client.py %s 5", home.address());
    assertThat(back).hasBinaryContent(sent);
    listen.err().await("has left after " + SIZE + " bytes");

    // A shorter song is the start of a longer one; this reaches past the echo.
    Song soFar = new Song(RATE, secondsIn(recording) + 2);
    Await.until(
        "Linux records on",
        Bench.PATIENCE,
        () -> secondsIn(recording) > soFar.sound().seconds() + 1);
    soFar.assertHeardIn(Sound.readRaw(recording, RATE));
    play.close();
    listen.close();
    home.stop().assertWellFormed("btsdp", "btrfcomm", "btspp", "btavdtp");
  }

  @Test
  void connectsToLinuxsServer() throws IOException {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport());
    home.bt("pair", linux.address());
    home.bt("install", "bt.profile.spp");
    byte[] sent = noise(SIZE / 10);
    Files.write(bench.file("sent.bin"), sent);
    Files.writeString(linux.newFile("server.py"), SERVER);
    linux.serve("rfcomm", "python3 server.py %d", sent.length).await("listening");
    linux.sh("sdptool add --handle=0x10100 --channel=3 SP");
    linux.afterTest("sdptool del 0x10100");

    home.startRedirected("<sent.bin >back.bin", "spp", "connect", linux.address(), "--linger", "60")
        .succeed();

    byte[] reversed = new byte[sent.length];
    for (int i = 0; i < sent.length; i++) {
      reversed[i] = sent[sent.length - 1 - i];
    }
    assertThat(bench.file("back.bin")).hasBinaryContent(reversed);
    Job refused = home.start("spp", "connect", linux.address(), "--channel", "29");
    assertThat(refused.status()).isOne();
    assertThat(refused.err().text()).contains("nothing listens there").hasLineCount(1);
    home.stop().assertWellFormed("btsdp", "btrfcomm", "btspp");
  }

  private static int secondsIn(Path recording) {
    return (int) (recording.toFile().length() / (RATE * 4));
  }

  private static byte[] noise(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }
}
