package bt.profile.avrcp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.protocol.AvFragments;
import bt.profile.avrcp.wire.AvcCode;
import bt.profile.avrcp.wire.AvcFrame;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.Pdu;
import bt.testkit.FakeChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The far end of whichever control or browsing channel is open. It checks all that it is sent. */
final class CheckedChannel {
  private final boolean browsing;
  private FakeChannel channel;
  private AvFragments fragments;
  private boolean stalled;
  private int label;
  private int asked;

  private CheckedChannel(boolean browsing) {
    this.browsing = browsing;
  }

  static CheckedChannel control() {
    return new CheckedChannel(false);
  }

  static CheckedChannel browsing() {
    return new CheckedChannel(true);
  }

  static void check(boolean holds, String expectation) {
    if (!holds) {
      throw new AssertionError("expected " + expectation);
    }
  }

  void adopt(FakeChannel opened) {
    if (opened.isOpen()) {
      check(!isOpen(), "one channel at a time");
      channel = opened;
      fragments = AvctpMessage.fragments();
      stalled = false;
    }
  }

  /** A whole command must be answered at once. */
  void send(byte[] packet) {
    if (!isOpen()) {
      return;
    }
    channel.receive(Arrays.copyOf(packet, Math.min(packet.length, channel.localMtu())));
    List<Integer> answered = read();
    if (!stalled && isCommand(packet)) {
      check(answered.contains((packet[0] & 0xFF) >> 4), "an answer");
    }
  }

  /** Answers our last command with these parameters, on the control channel after an AV/C code. */
  void answer(byte[] data) {
    ByteWriter out = ByteWriter.bigEndian().u8(label << 4 | 2).u16(AvctpMessage.REMOTE_CONTROL);
    if (browsing) {
      send(out.u8(asked).u16(data.length).bytes(data).toArray());
    } else if (data.length > 0) {
      out.u8(data[0]).u8(AvcFrame.PANEL).u8(0).u24(Pdu.BLUETOOTH_SIG).u8(asked).u8(0);
      send(out.u16(data.length - 1).bytes(data, 1, data.length - 1).toArray());
    }
  }

  void stall(boolean stalls) {
    if (isOpen()) {
      stalled = stalls;
      if (stalls) {
        channel.stall();
      } else {
        channel.resume();
      }
    }
  }

  void close() {
    if (isOpen()) {
      channel.closeFromPeer("whim");
    }
  }

  /** Gives the labels of the responses that have come. */
  List<Integer> read() {
    List<Integer> answered = new ArrayList<>();
    for (byte[] packet : channel == null ? List.<byte[]>of() : channel.takeAll()) {
      AvctpMessage message =
          browsing ? single(packet) : fragments.join(packet).map(AvctpMessage::parse).orElse(null);
      if (message == null) {
        continue;
      }
      int id = message.invalidProfile() ? 0 : checkedId(message);
      if (message.response()) {
        answered.add(message.label());
      } else {
        label = message.label();
        asked = id;
      }
    }
    return answered;
  }

  /** A page may be longer than any message that a control channel takes. */
  private static AvctpMessage single(byte[] packet) {
    ByteReader in = ByteReader.bigEndian(packet);
    int header = in.u8();
    check((header & 0x0C) == 0, "no fragment on the browsing channel");
    return new AvctpMessage(header >> 4, (header & 2) != 0, (header & 1) != 0, in.u16(), in.rest());
  }

  private int checkedId(AvctpMessage message) {
    byte[] body = message.body();
    if (browsing) {
      ByteReader in = ByteReader.bigEndian(body);
      int id = in.u8();
      check(in.u16() == in.remaining(), "a true length");
      return id;
    }
    AvcFrame frame = AvcFrame.parse(body);
    check(body.length <= AvcFrame.MAX_SIZE, "at most 512 bytes");
    check(frame.code().isResponse() == message.response(), "one direction in both headers");
    if (frame.code() == AvcCode.NOT_IMPLEMENTED || Pdu.idIn(frame).isEmpty()) {
      return 0;
    }
    Pdu pdu = Pdu.parse(frame);
    check(Arrays.equals(pdu.toFrame(frame.code()).toBytes(), body), "a true length");
    return pdu.id();
  }

  private boolean isCommand(byte[] packet) {
    boolean single = packet.length >= 3 && (packet[0] & 0x0F) == 0;
    // AV/C has a frame with a reserved command type ignored.
    return single && (browsing || (packet.length > 6 && (packet[3] & 0x0F) <= 4));
  }

  private boolean isOpen() {
    return channel != null && channel.isOpen();
  }
}
