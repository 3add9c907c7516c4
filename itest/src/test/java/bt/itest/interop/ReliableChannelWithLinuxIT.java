package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Log;
import bt.itest.sample.reliable.ReliableEchoProfile;
import java.io.InputStream;
import java.nio.file.Files;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Our enhanced retransmission mode against the kernel's. */
@Tag("interop")
class ReliableChannelWithLinuxIT {
  /** Opens a channel, then accepts one, and checks on each that all it sends comes back. */
  private static final String PEER =
      """
      import random, socket, struct, sys, time
      SOL_L2CAP, L2CAP_OPTIONS, ERTM, SO_MEMINFO = 6, 1, 3, 55
      device, psm, mtu = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])

      def reliable() -> socket.socket:
          made = socket.socket(socket.AF_BLUETOOTH, socket.SOCK_SEQPACKET, socket.BTPROTO_L2CAP)
          made.setsockopt(SOL_L2CAP, L2CAP_OPTIONS, struct.pack("HHHBBBH", 0, mtu, 0xFFFF, ERTM, 1, 20, 63))
          return made

      def exchange(channel: socket.socket, name: str) -> None:
          channel.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2 * mtu)
          packets = [random.Random(size).randbytes(size) for size in [1, 1009, 1010, 1011, 1012, mtu] * 6]
          for packet in packets:
              channel.send(packet)
          # Read only once the socket has had to refuse an echo, which makes the kernel say RNR.
          while not struct.unpack("9I", channel.getsockopt(socket.SOL_SOCKET, SO_MEMINFO, 36))[8]:
              time.sleep(0.05)
          print(name, "intact" if packets == [channel.recv(mtu) for _ in packets] else "damaged", flush=True)

      with reliable() as server, reliable() as client:
          server.bind(("00:00:00:00:00:00", psm))
          server.listen()
          client.connect((device, psm))
          exchange(client, "opened")
          exchange(server.accept()[0], "accepted")
      """;

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void packetsOfManyFramesComeBackWholeWhicheverSideOpens() throws Exception {
    Linux linux = bench.linux(Air.RADIO);
    Home home = bench.home().run(linux.transport(), "profiles=gatt");
    try (InputStream jar = SampleBundle.build(ReliableEchoProfile.class.getPackageName())) {
      Files.copy(jar, bench.file("echo.jar"));
    }
    home.bt("install", "echo.jar");
    home.bt("config", "set", "profiles", "reliable-echo");
    home.bt("pair", linux.address());
    Files.writeString(linux.newFile("ertm.py"), PEER);

    Log peer =
        linux.serve(
            "ertm",
            "python3 ertm.py %s %d %d",
            home.address(),
            ReliableEchoProfile.PSM,
            ReliableEchoProfile.MTU);
    peer.await("^opened");
    home.bt("connect", linux.address());
    peer.await("^accepted");
    assertThat(peer.text()).isEqualTo("opened intact\naccepted intact\n");

    Capture capture = home.stop();
    // tshark 4.0 reads a packet's whole length from its first segment, in Linux's frames too.
    capture.assertWellFormedBut("btl2cap.control_sar == 1", "btl2cap");
    assertThat(capture.fields("btl2cap.control_sar == 3", "hci_h4.direction"))
        .contains("0x00", "0x01");
    assertThat(capture.fields("btl2cap.control_supervisory == 2", "hci_h4.direction"))
        .as("RNR from Linux")
        .contains("0x01");
  }
}
