package bt.core.l2cap;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.SecurityLevel;
import bt.api.io.ByteReader;
import bt.core.bench.Bench;
import bt.core.bench.ScriptedController;
import bt.core.link.Link;
import bt.core.link.LinkAddresses;
import bt.core.link.SecurityProperties;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One link under a peer, its users and the clock. The first packet picks the link. In each of the
 * others, the first byte's low half is a {@link Step} and its high half a channel or a service.
 */
class L2capFuzzTest extends FuzzTarget {
  private static final int MTU = 300;
  private static final int LE = 1;
  private static final int CENTRAL = 2;
  private static final int ENCRYPTED = 4;

  private enum Step {
    SIGNALLING_PACKET,
    /** Code, identifier and data, which get a true length. */
    SIGNAL,
    FRAME,
    FRAME_WITH_FCS,
    SEND,
    CONSUME,
    CLOSE,
    CONNECT,
    WAIT,
    STALL,
    RESUME
  }

  @Override
  protected List<byte[]> seeds() {
    String accepted = "01 05 02 4000 0000 0000";
    String reliable = "01 04 03 4000 0000 0102 0002 0409 03 03 04 0000 0000 2000";
    String features = "01 0b 01 0200 0000 b8020000";
    return List.of(
        Packets.hex(
            "04",
            "01 02 01 1100 7000",
            "01 04 02 4000 0100 0102 8000",
            "02 0102",
            "00 04 03 0800 4000 0000 0202 ffff 05 01 0600 4000 0000 0000",
            "04 40",
            "02 0304",
            "01 04 04 4000 0000 0102 0001",
            "06",
            "01 07 02 7000 4000"),
        Packets.hex(
            "00",
            "01 0a 01 0200",
            "01 0a 02 0300",
            "01 08 03 abcd",
            "01 02 04 1500 7000",
            "07",
            "01 03 01 0000 4000 0100 0000",
            "01 03 01 7100 4000 0000 0000",
            "01 05 02 4000 0000 0100 0102 6000",
            "01 04 05 4000 0000 7001 aa 0316 0002" + "00".repeat(20),
            "08 20"),
        Packets.hex(
            "04",
            "01 02 01 1300 7000",
            features,
            reliable,
            accepted,
            "03 0000 aa",
            "03 0240 0300 01",
            "03 04c0 02",
            "03 0680 03",
            "05",
            "04 80",
            "03 0101",
            "03 0501",
            "03 1d02",
            "08 03",
            "03 8103",
            "03 0a03 ff",
            "03 0903",
            "03 1104",
            "06",
            "08 15"),
        Packets.hex(
            "04",
            "17",
            features,
            "01 03 02 7000 4000 0000 0000",
            reliable,
            "01 05 03 4000 0000 0000",
            "09",
            "04 ff",
            "04 ff",
            "03 1100",
            "0a",
            "08 03",
            "08 0d",
            "01 06 09 4000 7000"),
        Packets.hex(
            "01",
            "01 14 01 8000 5000 6400 1700 0200",
            "04 60",
            "01 16 02 5000 0500",
            "02 0300 01",
            "02 0203",
            "02 0100 ff",
            "02 0000",
            "05",
            "05",
            "05",
            "06",
            "01 07 02 5000 4000"),
        Packets.hex(
            "03",
            "07",
            "01 15 01 4100 8000 4000 0100 0000",
            "04 70",
            "01 12 02 0600 0c00 0000 6400",
            "01 14 03 8100 5000 6400 1700 0200",
            "01 06 04 4000 4100"));
  }

  @Override
  protected void feed(byte[] input) {
    List<byte[]> packets = Packets.split(input);
    Run run = new Run(packets.get(0).length == 0 ? 0 : packets.get(0)[0]);
    for (byte[] packet : packets.subList(1, packets.size())) {
      if (packet.length > 0) {
        run.take(
            Step.values()[(packet[0] & 0x0F) % Step.values().length],
            packet[0] >> 4 & 0x0F,
            Arrays.copyOfRange(packet, 1, packet.length));
      }
    }
    run.end();
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }

  private static final class User implements L2capChannel.Listener {
    final L2capChannel channel;

    /** As profiles do, it keeps to the MTU that the channel opened with. */
    final int mtu;

    int held;
    boolean closed;
    boolean retired;

    User(L2capChannel channel) {
      this.channel = channel;
      this.mtu = channel.mtu();
    }

    @Override
    public void received(byte[] packet) {
      require(!closed && packet.length <= MTU, "a packet after the end, or over our MTU");
      if (channel.isFlowControlled()) {
        require(++held <= Retransmission.HOLD_LIMIT, "flow control lets packets pile up");
      }
    }

    @Override
    public void closed(BluetoothException cause) {
      require(!closed, "closed twice");
      closed = true;
    }
  }

  private static final class Run implements L2capChannel.Acceptor {
    private final Bench bench = new Bench(Path.of("target", "no-home"));
    private final List<User> users = new ArrayList<>();
    private final List<CompletableFuture<?>> calls = new ArrayList<>();
    private final List<L2cap.Service> services =
        List.of(
            new L2cap.Service(0x11, MTU, SecurityLevel.OPEN, this),
            new L2cap.Service(0x13, MTU, SecurityLevel.OPEN, true, this),
            new L2cap.Service(0x15, MTU, SecurityLevel.ENCRYPTED, this));
    private final List<L2cap.LeService> leServices =
        List.of(
            new L2cap.LeService(0x80, MTU, SecurityLevel.OPEN, this),
            new L2cap.LeService(0x81, MTU, SecurityLevel.ENCRYPTED, this));
    private final Link link;
    private final int signals;

    Run(int kind) {
      services.forEach(bench.l2cap::listen);
      leServices.forEach(bench.l2cap::listen);
      LinkAddresses ends =
          new LinkAddresses(new LeAddress(Bench.LOCAL, false), new LeAddress(Bench.PEER, false));
      boolean central = (kind & CENTRAL) != 0;
      link =
          (kind & LE) != 0
              ? bench.links.openLe(Bench.PEER, Bench.HANDLE, central, ends)
              : bench.links.openClassic(Bench.PEER, Bench.HANDLE, central);
      signals = (kind & LE) != 0 ? L2cap.LE_SIGNALLING : 1;
      link.use();
      if ((kind & ENCRYPTED) != 0) {
        link.setSecurity(SecurityProperties.encrypted(16, false, true, false));
      }
    }

    @Override
    public L2capChannel.Listener opened(L2capChannel channel) {
      require(channel.remoteId >= L2capLink.FIRST_DYNAMIC_ID, "it leads to a fixed channel");
      User user = new User(channel);
      users.add(user);
      return user;
    }

    void take(Step step, int which, byte[] data) {
      int id = L2capLink.FIRST_DYNAMIC_ID + which;
      int amount = data.length == 0 ? 0 : data[0] & 0xFF;
      Optional<User> user = users.stream().filter(each -> each.channel.localId == id).findAny();
      switch (step) {
        case SIGNALLING_PACKET -> bench.frame(signals, Hex.of(data));
        case SIGNAL -> bench.frame(signals, withLength(data));
        case FRAME -> bench.frame(id, Hex.of(data));
        case FRAME_WITH_FCS ->
            bench.frame(id, ScriptedReliablePeer.withCheckSequence(id, Hex.of(data)));
        case SEND -> user.ifPresent(it -> it.channel.send(new byte[Math.min(amount, it.mtu)]));
        case CONSUME -> user.filter(it -> it.held > 0).ifPresent(Run::consume);
        case CLOSE -> user.ifPresent(it -> it.channel.close());
        case CONNECT ->
            calls.add(
                link.bearer() == Bearer.LE
                    ? bench.l2cap.connect(link, leServices.get(0))
                    : bench.l2cap.connect(Bench.PEER, services.get(which % services.size())));
        case WAIT -> bench.clock.advance(Duration.ofSeconds(amount));
        case STALL -> bench.chip.keepBuffers(true);
        case RESUME -> {
          bench.chip.keepBuffers(false);
          bench.event(0x13, "01" + Bench.HANDLE_HEX + "0800");
        }
      }
      judge();
    }

    void end() {
      bench.event(0x05, "00" + Bench.HANDLE_HEX + "08");
      require(users.stream().allMatch(user -> user.closed), "a channel outlives its link");
      require(bench.clock.pending() == 0, "a timer outlives its link");
      for (CompletableFuture<?> call : calls) {
        require(call.isDone(), "a call outlives its link");
        if (call.isCompletedExceptionally()) {
          Throwable cause = call.handle((value, e) -> BluetoothException.from(e)).join().getCause();
          require(cause == null || cause instanceof BluetoothException, "a call met " + cause);
        }
      }
    }

    private void judge() {
      for (String signal : bench.frames(signals)) {
        ByteReader in = ByteReader.littleEndian(Hex.bytes(signal));
        in.skip(1);
        require(in.u8() != 0 && in.u16() == in.remaining(), "a malformed signal");
        require(in.remaining() + 4 <= ConfigOptions.DEFAULT_MTU, "a signal over the MTU");
      }
      for (User user : users) {
        if (!user.retired) {
          bench
              .frames(user.channel.remoteId)
              .forEach(frame -> judge(user.channel, Hex.bytes(frame)));
          user.retired = user.closed;
        }
      }
      int channels = bench.l2cap.describe().values().stream().mapToInt(List::size).sum();
      require(channels <= L2capLink.CHANNEL_LIMIT, "too many channels");
      // Each has its own, and one for a request or for retransmission. The link may be asking too.
      require(bench.clock.pending() <= 2 * channels + 1, "timers outlive their channels");
    }

    private static void judge(L2capChannel channel, byte[] frame) {
      if (channel instanceof ReliableChannel) {
        require(ReliableFrame.decode(channel.remoteId, frame).isPresent(), "a wrong FCS");
      } else {
        int header = channel instanceof CreditChannel ? Short.BYTES : 0;
        require(frame.length <= header + channel.mtu(), "a frame over the peer's MTU");
      }
    }

    private static void consume(User user) {
      user.held--;
      user.channel.consumed();
    }

    private static String withLength(byte[] signal) {
      String hex = Hex.of(signal);
      return signal.length < 2
          ? hex
          : hex.substring(0, 4) + ScriptedController.u16(signal.length - 2) + hex.substring(4);
    }
  }
}
