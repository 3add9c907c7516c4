package bt.itest.guards;

import static bt.itest.guards.Spelling.le16;

import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.testkit.Hex;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Queue;

/** A mock's end of a link: ACL packets, and the L2CAP frames in them. */
final class MockLink {
  static final int ATT = 0x0004;
  static final int SMP = 0x0006;
  static final int CLASSIC_SMP = 0x0007;

  private static final int START = 0x0000;
  private static final int CONTINUING = 0x1000;

  /** What the radio has on either bearer. */
  private static final int BUFFERS = 8;

  final MockHost host;
  final int handle;
  final MockSignals signals;

  /** The most that an ACL packet holds. */
  final int packetSize;

  private final Map<Integer, MockChannel> channels = new HashMap<>();
  private final Queue<byte[]> unsent = new ArrayDeque<>();
  private ByteWriter frame;
  private int inFlight;
  private OptionalInt endReason = OptionalInt.empty();

  MockLink(MockHost host, int handle, Bearer bearer) {
    this.host = host;
    this.handle = handle;
    packetSize = bearer == Bearer.LE ? 251 : 1021;
    signals = new MockSignals(this, channel(bearer == Bearer.LE ? 0x0005 : 0x0001));
  }

  /** The channel with this id at the mock's end. */
  MockChannel channel(int id) {
    return channels.computeIfAbsent(id, unused -> new MockChannel(this, id));
  }

  void forget(MockChannel channel) {
    channels.remove(channel.id);
  }

  void sendFrame(int channelId, String payload) {
    byte[] body = Hex.bytes(payload);
    ByteReader whole =
        ByteReader.littleEndian(
            ByteWriter.littleEndian().u16(body.length).u16(channelId).bytes(body).toArray());
    for (int flag = START; whole.hasRemaining(); flag = CONTINUING) {
      send(flag, whole.bytes(Math.min(packetSize, whole.remaining())));
    }
  }

  /** One ACL packet that begins a frame, with any length in its L2CAP header. */
  void sendStart(int statedLength, int channelId, String data) {
    send(START, Hex.bytes(le16(statedLength) + le16(channelId) + data));
  }

  void sendContinuation(String data) {
    send(CONTINUING, Hex.bytes(data));
  }

  /** Waits until all that was sent has reached the other controller. */
  void drain() {
    host.until("the data has gone", () -> inFlight == 0);
  }

  boolean hasEnded() {
    return endReason.isPresent();
  }

  /** The HCI reason for which the link ends. */
  int awaitEnd() {
    host.until("the link ends", this::hasEnded);
    return endReason.getAsInt();
  }

  void ended(int reason) {
    endReason = OptionalInt.of(reason);
  }

  void completed(int packets) {
    inFlight -= packets;
    fillBuffers();
  }

  void received(ByteReader packet) {
    if ((packet.u16() & CONTINUING) == 0) {
      frame = ByteWriter.littleEndian();
    }
    ByteReader soFar = ByteReader.littleEndian(frame.bytes(packet.bytes(packet.u16())).toArray());
    if (soFar.u16() + 2 == soFar.remaining()) {
      channel(soFar.u16()).received(Hex.of(soFar.rest()));
    }
  }

  private void send(int flag, byte[] data) {
    unsent.add(ByteWriter.littleEndian().u16(handle | flag).u16(data.length).bytes(data).toArray());
    fillBuffers();
  }

  private void fillBuffers() {
    for (; inFlight < BUFFERS && !unsent.isEmpty(); inFlight++) {
      host.sendData(unsent.remove());
    }
  }
}
