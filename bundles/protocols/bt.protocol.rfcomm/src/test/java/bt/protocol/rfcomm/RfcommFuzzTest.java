package bt.protocol.rfcomm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeProfileContext;
import bt.testkit.FakeProtocol;
import bt.testkit.FakeStack;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * The provider under a peer, profiles, updates and the clock. In each packet, the first byte's low
 * half is a {@link Step} and its high half a connection, a channel or an MTU.
 */
class RfcommFuzzTest extends FuzzTarget {
  private static final Address PEER = Address.parse("00:11:22:33:44:55");
  private static final int[] MTUS = {672, 48, 133, 65_535};

  private enum Step {
    /** The peer opens an L2CAP channel, or accepts ours. */
    CHANNEL,
    PACKET,
    /** DLCI, type, credits and information, which get a true length and FCS. */
    FRAME,
    /** A message's type field and value. */
    MESSAGE,
    /** A DLCI, and how many frames of 1,000 bytes it gets. */
    BULK,
    WRITE,
    READ,
    CLOSE,
    CONNECT,
    WAIT,
    STALL,
    DRAIN,
    UPDATE,
    DISCONNECT,
    CHANNEL_LOST,
    ABORT
  }

  @Override
  protected List<byte[]> seeds() {
    String start = "01 03 3f 01 1c";
    return List.of(
        Packets.hex(
            "00",
            start,
            "03 83 02 f0 07 00 6400 00 02",
            "02 02 2f 00",
            "03 e3 0b 8d",
            "03 e1 0b 8d",
            "02 02 ef 03 6869",
            "05 09",
            "06 01",
            "0c",
            "02 02 ef 09",
            "07",
            "02 02 63 00",
            "09 06",
            "02 00 63 00"),
        Packets.hex(
            "10",
            start,
            "03 93 0b 07 3c 3f 00 00 0901",
            "03 93 0b",
            "02 02 2f 00",
            "03 e1 0b 8d",
            "03 63",
            "05 02",
            "03 a3",
            "03 e3 0b 8f",
            "04 02 14",
            "06 ff",
            "03 23 010203",
            "03 53 0b 03",
            "03 43",
            "02 02 43 00",
            "0f",
            "02 00 43 00"),
        Packets.hex(
            "18",
            "00",
            "02 00 63 00",
            "03 81 02 e0 07 00 7f00 00 01",
            "02 02 63 00",
            "03 e3 0b 8d",
            "0a",
            "05 20",
            "02 02 ef 09",
            "0c",
            "0b 03",
            "07",
            "18",
            "09 1f",
            "0d",
            "0e"));
  }

  @Override
  protected void feed(byte[] input) {
    Run run = new Run();
    for (byte[] packet : Packets.split(input)) {
      if (packet.length > 0) {
        run.take(
            Step.values()[(packet[0] & 0x0F) % Step.values().length],
            packet[0] >> 4 & 0x0F,
            Arrays.copyOfRange(
                packet, 1, Math.min(packet.length, Rfcomm.MTU - 2 * Frame.OVERHEAD)));
      }
    }
    run.end();
  }

  private static final class Run {
    private final FakeStack stack = new FakeStack();
    private final FakePeer peer = stack.peer(PEER);
    private final FakeProtocol profiles = new FakeProtocol(stack);
    private final List<FakeChannel> connections = new ArrayList<>();
    private final List<CompletableFuture<FakeChannel>> calls = new ArrayList<>();
    private FakeProfileContext context = stack.start(profiles.running(new RfcommProvider()));
    private FakeChannel wire;

    Run() {
      profiles.listen(Endpoint.rfcomm(1).mtu(1011));
      profiles.listen(Endpoint.rfcomm(2).mtu(23));
    }

    void take(Step step, int which, byte[] data) {
      int amount = data.length == 0 ? 0 : data[0] & 0xFF;
      switch (step) {
        case CHANNEL -> {
          int mtu = MTUS[which % MTUS.length];
          FakeChannel next =
              peer.hasConnect() && amount == 0
                  ? peer.takeConnect().accept(mtu)
                  : peer.open(Rfcomm.PSM, mtu);
          wire = next.isOpen() ? next : wire;
        }
        case WRITE, READ, CLOSE, ABORT -> {
          if (which < connections.size()) {
            use(connections.get(which), step, amount);
          }
        }
        case CONNECT -> {
          calls.add(profiles.connect(PEER, Endpoint.rfcomm(Math.max(1, which))));
          calls.get(calls.size() - 1).thenAccept(this::add);
        }
        case WAIT -> stack.advance(Duration.ofSeconds(amount));
        case UPDATE ->
            context =
                stack
                    .beginSwap(profiles.running(new RfcommProvider()))
                    .parkAnyway()
                    .finish()
                    .get(0);
        case DISCONNECT -> context.running().disconnect(PEER);
        default -> {
          if (wire != null) {
            onTheWire(step, amount, data);
          }
        }
      }
      profiles.takeAccepted().ifPresent(this::add);
      if (wire != null) {
        wire.takeAll().forEach(Run::judge);
      }
    }

    /** With the peer gone, all that was begun comes to an end. */
    void end() {
      peer.dropLinks("connection timeout");
      for (int quiet = 0; quiet < 2; quiet++) {
        stack.advance(Duration.ofSeconds(1));
        while (peer.hasConnect()) {
          peer.takeConnect().refuse("page timeout");
          quiet = 0;
        }
      }
      assertFalse(connections.stream().anyMatch(FakeChannel::isOpen), "a connection is left");
      assertEquals(Map.of(), context.running().dump().get("devices"));
      assertEquals(0, stack.clock().pending(), "timers");
      for (CompletableFuture<FakeChannel> call : calls) {
        assertTrue(call.isDone(), "a call is left");
        for (Throwable cause = call.handle((value, e) -> e).join();
            cause != null;
            cause = cause.getCause()) {
          assertTrue(cause instanceof BluetoothException, cause::toString);
        }
      }
    }

    private void onTheWire(Step step, int amount, byte[] data) {
      ByteReader in =
          ByteReader.littleEndian(
              Arrays.copyOf(data, Math.max(data.length, step == Step.MESSAGE ? 1 : 3)));
      switch (step) {
        case PACKET -> wire.receive(data);
        case FRAME -> receive(new Frame(in.u8() & 0x3F, in.u8(), in.u8(), in.rest()));
        case MESSAGE -> receive(new Message(in.u8() >> 2, (amount & 2) != 0, in.rest()).toFrame());
        case BULK -> {
          Frame frame = new Frame(in.u8() & 0x3F, Frame.UIH, 0, new byte[1000]);
          for (int left = in.u8() & 0x7F; left > 0; left--) {
            receive(frame);
          }
        }
        case STALL -> wire.stall();
        case DRAIN -> {
          if (amount == 0) {
            wire.resume();
          } else {
            wire.drain(amount);
          }
        }
        default -> wire.closeFromPeer("closed by the device");
      }
    }

    private void receive(Frame frame) {
      wire.receive(frame.toBytes(true));
    }

    /** A profile reads only when it is told to. */
    private void add(FakeChannel port) {
      port.stall();
      connections.add(port);
    }

    private static void use(FakeChannel port, Step step, int amount) {
      switch (step) {
        case READ -> port.drain(amount);
        case CLOSE -> port.closeFromPeer("closed");
        case ABORT -> port.failFromPeer(new BluetoothException(Reason.FAILED, "broken"));
        default -> {
          for (int left = amount * 64;
              left > 0 && port.isOpen() && port.heldBack() < Channel.QUEUE_LIMIT;
              left -= port.localMtu()) {
            port.receive(new byte[Math.min(left, port.localMtu())]);
          }
        }
      }
    }

    /** The channel itself refuses what is over its MTU. */
    private static void judge(byte[] sent) {
      Frame frame = Frame.parse(sent);
      ByteReader messages = ByteReader.littleEndian(frame.information());
      while (frame.dlci() == 0 && messages.hasRemaining()) {
        Message.parse(messages);
      }
    }
  }
}
