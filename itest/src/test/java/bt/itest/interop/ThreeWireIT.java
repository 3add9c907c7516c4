package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Cable;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.NoisyLine;
import bt.itest.interop.harness.Song;
import bt.itest.interop.harness.Sound;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** H5, with our code as the host and as the controller. */
@Tag("interop")
class ThreeWireIT {
  @RegisterExtension final Bench bench = new Bench();

  private Path radio;

  @BeforeEach
  void startTheRadio() {
    radio = bench.file("radio.sock");
    bench.home().start("radio", "unix:" + radio, "--h5").err().await("listening on");
  }

  @Test
  void aSongArrivesIntactWithOneFrameInAHundredDamaged() throws IOException {
    Cable phonesCable = new Cable(bench, "phone");
    Cable carsCable = new Cable(bench, "car");
    List<NoisyLine> lines = List.of(toRadio(phonesCable, 1), toRadio(carsCable, 2));
    Home phone = bench.home().run(phonesCable.transport() + ",3000000,h5");
    Home car = bench.home().run(carsCable.transport() + ",3000000,h5");
    Song song = new Song(44_100, 3);
    song.sound().writeWav(bench.file("song.wav"));

    car.bt("pairable", "300");
    phone.bt("connect", car.address());
    Job record = car.start("record", "saved.wav");
    record.err().await("waiting for audio");
    phone.bt("play", "song.wav");
    phone.bt("disconnect", car.address());

    record.succeed();
    song.assertHeardIn(Sound.readWav(bench.file("saved.wav")));
    for (NoisyLine line : lines) {
      assertThat(line.damaged()).as("damaged frames of %d", line.frames()).isGreaterThan(3);
    }
  }

  @Test
  void linuxAttachesToOurControllerAndUsesIt() throws IOException {
    Cable cable = new Cable(bench, "tty");
    toRadio(cable, 3);
    Home home = bench.home().run(cable.transport() + ",921600,h5", "name=Three wires");
    Linux linux = bench.linux(Air.BTVIRT);

    // The guest's port to this machine is borrowed from the program that exports btvirt.
    linux.sh(
        "pid=$(grep -lsx h4-export /proc/[0-9]*/comm | cut -d/ -f3); kill $pid || exit; while kill -0 $pid; do sleep 0.1; done");
    linux.afterTest("h4-export /dev/vport0p2 &>h4-export.log &");
    Job bridge = bench.start("socat", "-d", "-d", "UNIX:" + linux.socket(), "UNIX:" + radio);
    bridge.err().await("starting data transfer loop");
    linux
        .serve("pty", "socat -d -d /dev/vport0p2,ignoreeof PTY,rawer,link=/dev/h5")
        .await("starting data transfer loop");
    // btattach asks for the device before the link is up, and quits; socat keeps the pty attached.
    linux.serve("attach-h5", "btattach -B /dev/h5 -P 3wire");
    linux.await("hciconfig hci1 up; hciconfig hci1 | grep 'UP RUNNING'");

    assertThat(linux.sh("hciconfig hci1")).contains("02:BD:00:00:00:02");
    assertThat(linux.sh("hcitool -i hci1 name %s", home.address())).contains("Three wires");
    assertThat(linux.sh("l2ping -i hci1 -c 20 -f -v -s 40 %s", home.address()))
        .contains("20 sent, 20 received");
    assertThat(linux.sh("sdptool -i hci1 browse %s", home.address())).contains("Audio Source");
  }

  private NoisyLine toRadio(Cable cable, long seed) throws IOException {
    return new NoisyLine(cable.far(), SocketChannel.open(UnixDomainSocketAddress.of(radio)), seed);
  }
}
