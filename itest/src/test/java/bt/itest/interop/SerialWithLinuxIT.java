package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Log;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import bt.testkit.Await;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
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
          sender = threading.Thread(target=send, args=(port,))
          sender.start()
          with port.makefile("rb") as answer, open("back.bin", "wb") as back:
              back.write(answer.read(len(sent)))
          sender.join()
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

  /**
   * Streams noise through two channels until the file "enough" appears, and checks each block that
   * comes back. The second channel's server adds each byte's position.
   */
  private static final String TWO_STREAMS =
      """
      import os, queue, random, socket, sys, threading
      def say(line: str) -> None:
          os.write(1, (line + "\\n").encode())
      def send(port: socket.socket, sent: queue.Queue) -> None:
          noise = random.Random(port.fileno())
          while not os.path.exists("enough"):
              block = noise.randbytes(4000)
              sent.put(block)
              port.sendall(block)
          sent.put(None)
      def check(name: str, port: socket.socket, step: int) -> None:
          sent, position = queue.Queue(6), 0
          threading.Thread(target=send, args=(port, sent), daemon=True).start()
          with port, port.makefile("rb") as answers:
              for block in iter(sent.get, None):
                  due = bytes((byte + step * (at % 251)) % 256 for at, byte in enumerate(block, position))
                  assert answers.read(len(block)) == due, f"{name} is damaged after {position}"
                  position += len(block)
                  say(f"{name} block")
              say(f"{name} intact")
              try:
                  say(f"{name} ended with {answers.read(1)}")
              except ConnectionResetError:
                  say(f"{name} was reset")
      for step, name in enumerate(["mirror", "counting"]):
          port = socket.socket(socket.AF_BLUETOOTH, socket.SOCK_STREAM, socket.BTPROTO_RFCOMM)
          port.connect((sys.argv[1], int(sys.argv[2 + step])))
          threading.Thread(target=check, args=(name, port, step)).start()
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
  void joinsItsStreamsToLinuxsServerAndToItsClient() throws IOException {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport());
    pair(home, linux);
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

    Job listen = home.startRedirected("<back.bin >heard.bin", "spp", "listen", "--channel", "6");
    listen.err().await("listening on channel 6");
    Files.write(linux.newFile("sent.bin"), sent);
    Path answer = linux.newFile("back.bin");
    Files.writeString(linux.newFile("client.py"), CLIENT);
    linux.sh("python3 client.py %s 6", home.address());
    listen.succeed();
    assertThat(bench.file("heard.bin")).hasBinaryContent(sent);
    assertThat(answer).hasBinaryContent(reversed);
    home.stop().assertWellFormed("btsdp", "btrfcomm", "btspp");
  }

  @Test
  void twoProfilesShareASessionAndLoseNothingWhileEachBundleIsUpdated() throws Exception {
    Linux linux = bench.linux(Air.BTVIRT);
    Home home = bench.home().run(linux.transport());
    pair(home, linux);
    for (String sample : List.of("mirror", "counting")) {
      try (InputStream jar = SampleBundle.build("bt.itest.sample." + sample)) {
        Files.copy(jar, bench.file(sample + ".jar"));
      }
    }
    home.bt("install", "bt.profile.spp", "mirror.jar", "counting.jar");
    linux.await("sdptool browse %s | grep Mirror", home.address());
    String records = linux.sh("sdptool browse %s", home.address());
    String mirror = channelOf("Mirror", records);
    String counting = channelOf("Counting", records);
    Path enough = linux.newFile("enough");
    Files.writeString(linux.newFile("streams.py"), TWO_STREAMS);
    Log peer =
        linux.serve("streams", "python3 streams.py %s %s %s", home.address(), mirror, counting);

    // Its server is spp's own code, which must not keep the rest from being handed over.
    home.start("spp", "listen").err().await("listening on channel");

    awaitMore(peer);
    for (String bundle : List.of("bt.protocol.rfcomm", "bt.profile.spp", "counting.jar")) {
      assertThat(home.bt("install", "--force", "--seamless", bundle)).contains(": handed over");
      awaitMore(peer);
    }
    assertThat(linux.sh("sdptool browse %s", home.address())).contains("Mirror", "Counting");
    Files.createFile(enough);
    peer.await("^mirror intact");
    peer.await("^counting intact");
    home.bt("uninstall", "bt.itest.sample.counting");
    peer.await("^counting was reset");
    assertThat(peer.all("^mirror (was|ended)")).isEmpty();

    Capture capture = home.stop();
    capture.assertWellFormed("btrfcomm");
    assertThat(capture.fields("btl2cap.cmd_code == 2 && btl2cap.psm == 3", "frame.number"))
        .as("requests for RFCOMM's channel")
        .hasSize(1);
    assertThat(capture.fields("btrfcomm.frame_type == 0x2f", "btrfcomm.channel"))
        .as("SABM for the session and for each profile")
        .containsExactly("0", mirror, counting);
  }

  /**
   * In a guest's later pairings, btvirt does not ask Linux for its IO capability. Linux then takes
   * that link for idle while RFCOMM alone uses it, and drops it, so the tests use the next link.
   */
  private static void pair(Home home, Linux linux) {
    home.bt("pair", linux.address());
    home.bt("disconnect", linux.address());
  }

  /** Waits for more blocks on each stream than can be on their way. */
  private static void awaitMore(Log peer) {
    for (String line : List.of("^mirror block", "^counting block")) {
      int wanted = peer.all(line).size() + 10;
      Await.until(
          "both streams flow",
          Bench.PATIENCE,
          () -> peer.all(line).size() >= wanted || peer.text().contains("Error"));
      assertThat(peer.text()).doesNotContain("Error");
    }
  }

  private static String channelOf(String service, String records) {
    Matcher record =
        Pattern.compile("(?s)Name: " + service + ".*?Channel: (\\d+)").matcher(records);
    assertThat(record.find()).as("%s in %s", service, records).isTrue();
    return record.group(1);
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
