package bt.profile.a2dp.avdtp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteWriter;
import bt.api.protocol.AvFragments;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What is written reads back the same. */
class RoundTripTest {
  private static final int CASES = 300;

  private final Random random = new Random(7);

  @Test
  void messagesAtAnyMtu() {
    AvFragments fragments = Message.fragments();
    for (int i = 0; i < CASES; i++) {
      int mtu = 48 + random.nextInt(700);
      // Half of the lengths lie at the border of a packet.
      int length =
          random.nextBoolean()
              ? random.nextInt(4097)
              : (1 + random.nextInt(4)) * (mtu - 1) - random.nextInt(5);
      Message sent =
          new Message(
              random.nextInt(16),
              Message.Type.of(random.nextInt()),
              random.nextInt(64),
              bytes(length));

      List<byte[]> packets = sent.packets(mtu);

      assertThat(packets).allMatch(packet -> packet.length <= mtu);
      List<Message> read =
          packets.stream()
              .flatMap(packet -> fragments.join(packet).map(Message::parse).stream())
              .toList();
      assertThat(read).hasSize(1);
      assertThat(read.get(0))
          .extracting(Message::label, Message::type, Message::signal, Message::parameters)
          .containsExactly(sent.label(), sent.type(), sent.signal(), sent.parameters());
    }
  }

  @Test
  void capabilitiesAsAnOfferAndAsAConfiguration() throws Rejection {
    for (int i = 0; i < CASES; i++) {
      Capabilities sent =
          new Capabilities(random.nextInt(256), bytes(random.nextInt(254)), random.nextBoolean());
      byte[] written = sent.write(ByteWriter.bigEndian()).toArray();

      for (Capabilities read :
          List.of(
              Capabilities.readOffer(written).orElseThrow(),
              Capabilities.readConfiguration(written, Signal.SET_CONFIGURATION))) {
        assertThat(read)
            .extracting(
                Capabilities::codecType, Capabilities::codecInfo, Capabilities::delayReporting)
            .containsExactly(sent.codecType(), sent.codecInfo(), sent.delayReporting());
      }
    }
  }

  @Test
  void endpoints() {
    for (int i = 0; i < CASES; i++) {
      List<EndpointInfo> sent =
          random
              .ints(random.nextInt(80), 1, EndpointInfo.LAST_SEID + 1)
              .distinct()
              .mapToObj(seid -> new EndpointInfo(seid, random.nextBoolean(), random.nextBoolean()))
              .toList();
      ByteWriter out = ByteWriter.bigEndian();
      sent.forEach(endpoint -> endpoint.write(out));

      assertThat(EndpointInfo.readAll(out.toArray())).isEqualTo(sent);
    }
  }

  @Test
  void mediaPackets() {
    for (int i = 0; i < CASES; i++) {
      MediaPacket sent =
          new MediaPacket(
              random.nextInt(1 << 16), random.nextLong(1L << 32), bytes(random.nextInt(1000)));

      assertThat(MediaPacket.read(sent.toBytes()))
          .extracting(MediaPacket::sequence, MediaPacket::timestamp, MediaPacket::payload)
          .containsExactly(sent.sequence(), sent.timestamp(), sent.payload());
    }
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}
