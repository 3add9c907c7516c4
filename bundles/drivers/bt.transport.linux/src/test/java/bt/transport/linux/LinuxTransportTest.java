package bt.transport.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assertions.assertThrows;

import bt.api.port.Port;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Await;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class LinuxTransportTest implements HciPort.Receiver {
  private static final HciPacket RESET =
      new HciPacket(HciPacket.Type.COMMAND, new byte[] {3, 12, 0});

  @TempDir Path root;
  private final PairedKernel kernel = new PairedKernel();
  private final BlockingQueue<String> heard = new LinkedBlockingQueue<>();

  @Override
  public void received(HciPacket packet) {
    heard.add(packet.toString());
  }

  @Override
  public void lost(IOException cause) {
    heard.add(cause.getMessage());
  }

  @AfterEach
  void leavesNoFileOpen() {
    kernel.close();
    Await.until("all files are closed", kernel.openFiles::isEmpty);
  }

  private LinuxTransport transport() {
    return new LinuxTransport(
        new Machine(root, "Linux"), index -> UserChannel.open(kernel.libc(), index));
  }

  private HciPort open() throws IOException {
    return transport().open("linux:hci0", this);
  }

  private String refusal(String call, Integer... errnos) {
    kernel.fail(call, errnos);
    return assertThrows(IOException.class, this::open).getMessage();
  }

  private void write(String file, String text) throws IOException {
    Files.createDirectories(root.resolve(file).getParent());
    Files.writeString(root.resolve(file), text + "\n");
  }

  @Test
  void bindsARawHciSocketToTheUserChannel() throws IOException {
    transport().open("Linux:HCI258", this).close();
    assertThat(kernel.requests).containsExactly("socket 31 80003 1", "bind 31 258 1");
  }

  @Test
  void eachWriteIsOnePacketEvenWhenTheSocketFills() throws IOException {
    byte[] acl = new byte[4 + Packets.LONGEST_ACL_DATA];
    try (HciPort port = open()) {
      for (int i = 0; i < 500; i++) {
        port.send(RESET);
        port.send(new HciPacket(HciPacket.Type.ACL, acl));
      }
      for (int i = 0; i < 500; i++) {
        assertThat(kernel.receive()).isEqualTo("01030c00");
        assertThat(kernel.receive()).startsWith("02").hasSize(2 * 1028);
      }
    }
  }

  @Test
  void aMalformedPacketCostsOnlyItself() throws Exception {
    open();
    for (String bad :
        List.of(
            "04",
            "04 0e 04 01",
            "04 10 01 00 00",
            "f0 00",
            "01 030c 00",
            "02 0100 0010" + "00".repeat(4096))) {
      kernel.send(bad);
      kernel.send("02 0120 0100 aa");
      assertThat(heard.take()).isEqualTo("ACL 01200100aa");
    }
  }

  @Test
  void buffersAreReportedNoLargerThanTheKernelsLongestWrite() throws Exception {
    open();
    kernel.send("04 0e 0b 01 0510 00 0004 32 0700 0800");
    kernel.send("04 0e 07 01 0220 00 fb00 10");
    kernel.send("04 0e 06 01 0910 00 0004");
    assertThat(List.of(heard.take(), heard.take(), heard.take()))
        .containsExactly(
            "EVENT 0e0b01051000ff033207000800",
            "EVENT 0e0701022000fb0010",
            "EVENT 0e06010910000004");
  }

  @Test
  void closingReleasesABlockedReaderAndTheAdapter() throws IOException {
    HciPort port = open();
    Await.until("the reader waits", () -> kernel.hasPolled);
    port.close();
    assertThat(kernel.receive()).isEmpty();
    assertThat(heard).isEmpty();
  }

  @Test
  void aSignalIsNoFailure() throws Exception {
    kernel.fail("poll", Errno.EINTR);
    kernel.fail("recv", Errno.EAGAIN);
    open();
    kernel.send("04 10 01 00");
    assertThat(heard.take()).isEqualTo("EVENT 100100");
  }

  @Test
  void aRemovedAdapterIsLost() throws Exception {
    kernel.fail("recv", Errno.EPIPE);
    open();
    kernel.send("04 10 01 00");
    assertThat(heard.take())
        .isEqualTo("lost linux:hci0: the adapter was removed; plug it in again");
  }

  @Test
  void anAdapterThatWentDownIsLostAtTheNextWrite() throws Exception {
    kernel.fail("send", Errno.ENETDOWN);
    open().send(RESET);
    assertThat(heard.take()).contains("the kernel took the adapter down");
  }

  @Test
  void refusalsSayWhatToDo() throws IOException {
    assertThat(refusal("socket", Errno.EAFNOSUPPORT))
        .startsWith("cannot open linux:hci0: ")
        .contains("modprobe bluetooth");
    assertThat(refusal("bind", Errno.ENODEV)).contains("no such adapter; plug one in");
    assertThat(refusal("bind", Errno.ERFKILL)).contains("rfkill unblock bluetooth");
    assertThat(refusal("bind", Errno.EBUSY)).contains("is up", "btmgmt --index hci0 power off");
    assertThat(refusal("bind", 110)).contains("110", "dmesg");
    write("proc/self/status", "CapEff:\t0000000000001000");
    assertThat(refusal("bind", Errno.EPERM)).contains("user namespace");
    assertThat(refusal("eventfd", 24)).contains("24");

    write("proc/self/status", "CapEff:\t0000000000002000");
    write("proc/77/comm", "bluetoothd");
    write("sys/class/bluetooth/hci0/rfkill3/hard", "1");
    assertThat(refusal("bind", Errno.EPERM)).contains("needs the capability CAP_NET_ADMIN");
    assertThat(refusal("bind", Errno.EBUSY)).contains("bluetoothd holds the adapter");
    assertThat(refusal("bind", Errno.ERFKILL)).contains("wireless switch");
  }

  @Test
  void waitsAMomentForAnotherUserChannelToClose() throws IOException {
    kernel.fail("bind", Errno.EBUSY);
    kernel.fail("ioctl", Errno.EBUSY);
    open().close();
    assertThat(kernel.requests).containsSubsequence("bind 31 0 0", "bind 31 0 1");

    assertThat(refusal("bind", Collections.nCopies(100, Errno.EUSERS).toArray(Integer[]::new)))
        .contains("another program has");
  }

  @Test
  void anAdapterThatNobodyWantsAnyMoreGoesBack() {
    Thread.currentThread().interrupt();
    assertThrows(InterruptedIOException.class, this::open);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(kernel.openFiles).isEmpty();
  }

  @Test
  void whatCannotWorkNeverReachesTheKernel() {
    for (String spec :
        List.of(
            "linux",
            "linux:",
            "linux:0",
            "linux:hci",
            "linux:hci-1",
            "linux:hci65535",
            "linux:hci0,h5")) {
      assertThatThrownBy(() -> transport().open(spec, this))
          .hasMessageContaining("write it like linux:hci0");
    }
    LinuxTransport.Kernel unloadable =
        index -> {
          throw new UnsatisfiedLinkError();
        };
    assertThatThrownBy(
            () ->
                new LinuxTransport(new Machine(root, "Mac OS X"), unloadable)
                    .open("linux:hci0", this))
        .hasMessageContaining("this is Mac OS X, not Linux");
    assertThatThrownBy(
            () ->
                new LinuxTransport(new Machine(root, "Linux"), unloadable).open("linux:hci0", this))
        .hasMessageContaining("jna.tmpdir");
    assertThat(kernel.requests).isEmpty();
  }

  @Test
  void listsAdaptersWithWhatIsInTheirWay() throws IOException {
    assertThat(transport().ports()).isEmpty();
    write("sys/class/bluetooth/hci10/rfkill1/soft", "1");
    write("sys/class/bluetooth/hci2/rfkill0/soft", "0");
    write("sys/class/bluetooth/hci2:256/uevent", "");
    write("sys/devices/1-1/product", "Dongle");
    write("sys/devices/1-1/1-1:1.0/uevent", "DEVTYPE=usb_interface\nDRIVER=btusb");
    Files.createSymbolicLink(
        root.resolve("sys/class/bluetooth/hci2/device"), root.resolve("sys/devices/1-1/1-1:1.0"));

    assertThat(transport().ports())
        .containsExactly(
            new Port("linux:hci2", "Dongle (btusb)", Optional.empty()),
            new Port(
                "linux:hci10",
                "an adapter of the kernel",
                Optional.of("rfkill blocks the adapter; run 'rfkill unblock bluetooth'")));
    assertThat(refusal("bind", Errno.ENODEV)).endsWith("choose from hci2, hci10");
  }
}
