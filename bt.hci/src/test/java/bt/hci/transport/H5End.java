package bt.hci.transport;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Scheduler;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** One end of a link, which a test speaks to in the wire's bytes. */
final class H5End {
  static final Duration RESEND = Duration.ofMillis(100);

  final H5Link link;
  final List<String> packets = new ArrayList<>();
  private final Slip slip = new Slip(H5Frame.LONGEST);

  H5End(H5Link.Role role, Scheduler clock) {
    link = new H5Link(role, RESEND, clock::nanos);
  }

  void hear(String... frames) throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(Hex.bytes(String.join("", frames)));
    for (byte[] content = slip.next(bytes); content != null; content = slip.next(bytes)) {
      H5Frame frame = H5Frame.parse(content);
      HciPacket packet = frame == null ? null : link.receive(frame);
      if (packet != null) {
        packets.add(packet.toString());
      }
    }
  }

  /** The frames that are due, in hex. */
  List<String> says() throws IOException {
    List<String> frames = new ArrayList<>();
    for (H5Frame frame = link.next(); frame != null; frame = link.next()) {
      frames.add(onWire(frame));
    }
    assertThat(link.nanosUntilDue()).as("the writer's sleep").isPositive();
    return frames;
  }

  static String onWire(H5Frame frame) {
    ByteBuffer bytes = Slip.encode(frame.toBytes());
    byte[] encoded = new byte[bytes.remaining()];
    bytes.get(encoded);
    return Hex.of(encoded);
  }
}
