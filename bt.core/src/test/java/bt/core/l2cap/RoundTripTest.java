package bt.core.l2cap;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.profile.Channel.Priority;
import bt.core.l2cap.ReliableFrame.Information;
import bt.core.l2cap.ReliableFrame.Kind;
import bt.core.l2cap.ReliableFrame.Supervisory;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RoundTripTest {
  private final Random random = new Random(4);

  @Test
  void everySupervisoryFrame() {
    for (Kind kind : Kind.values()) {
      for (int reqSeq = 0; reqSeq < ReliableFrame.SEQUENCES; reqSeq++) {
        for (int bit = 0; bit < 3; bit++) {
          Supervisory frame = new Supervisory(kind, reqSeq, bit == 1, bit == 2);
          assertThat(carried(frame)).isEqualTo(frame);
        }
      }
    }
  }

  @Test
  void packetsThroughSegmentsAndInformationFrames() {
    for (int i = 0; i < 100; i++) {
      int mps = 1 + random.nextInt(i % 2 == 0 ? 8 : 1011);
      byte[] packet = new byte[random.nextInt(mps * 70) % 5000];
      random.nextBytes(packet);
      SendWindow window = new SendWindow(1, mps);
      window.add(packet, Priority.CONTROL, () -> {});
      Reassembly reassembly = new Reassembly(packet.length, mps);
      Optional<byte[]> whole = Optional.empty();
      while (whole.isEmpty()) {
        SendWindow.Segment segment = window.nextNew().orElseThrow();
        int reqSeq = random.nextInt(ReliableFrame.SEQUENCES);
        boolean isFinal = random.nextBoolean();
        Information read =
            (Information)
                carried(
                    new Information(segment.txSeq, reqSeq, isFinal, segment.part, segment.data));
        assertThat(read)
            .isEqualTo(new Information(segment.txSeq, reqSeq, isFinal, segment.part, read.data()));
        whole = reassembly.add(read);
        window.acknowledge((read.txSeq() + 1) % ReliableFrame.SEQUENCES);
      }
      assertThat(whole.get()).isEqualTo(packet);
    }
  }

  @Test
  void configurationOptions() {
    for (int i = 0; i < 200; i++) {
      int mtu = random.nextInt(ConfigOptions.MIN_MTU, 0x10000);
      ModeOption mode =
          i % 4 == 0
              ? ModeOption.BASIC
              : new ModeOption(
                  ModeOption.ENHANCED_RETRANSMISSION,
                  random.nextInt(1, 64),
                  random.nextInt(256),
                  random.nextInt(1, 0x10000));
      ConfigOptions read =
          ConfigOptions.judge(ConfigOptions.request(mtu, mode), ModeOption.BASIC, mode);
      assertThat(read.result()).isEqualTo(ConfigOptions.SUCCESS);
      assertThat(read.mtu()).hasValue(mtu);
      assertThat(read.mode()).isEqualTo(mode);
    }
  }

  private ReliableFrame carried(ReliableFrame frame) {
    int channelId = random.nextInt(L2capLink.FIRST_DYNAMIC_ID, 0x10000);
    return ReliableFrame.decode(channelId, frame.encode(channelId)).orElseThrow();
  }
}
