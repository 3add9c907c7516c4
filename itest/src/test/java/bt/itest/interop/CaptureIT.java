package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.io.ByteWriter;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.HexFormat;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The check that judges captures must be able to fail. */
@Tag("interop")
class CaptureIT {
  private static final String RESET = "01030c00";
  private static final String RESET_COMPLETE = "040e0401030c00";
  private static final String DISCONNECT_WITHOUT_REASON = "010604022a00";
  private static final int H4 = 1002;

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void noticesACommandThatIsTooShort() throws IOException {
    Capture capture = captureOf(RESET, RESET_COMPLETE, DISCONNECT_WITHOUT_REASON);

    assertThatThrownBy(capture::assertWellFormed).hasMessageContaining("Malformed Packet");
  }

  @Test
  void noticesThatAProtocolWasNeverDecoded() throws IOException {
    Capture capture = captureOf(RESET, RESET_COMPLETE);

    capture.assertWellFormed();
    assertThatThrownBy(() -> capture.assertWellFormed("sbc")).hasMessageContaining("sbc");
  }

  private Capture captureOf(String... packets) throws IOException {
    ByteWriter file = ByteWriter.bigEndian();
    file.bytes("btsnoop\0".getBytes(StandardCharsets.US_ASCII)).u32(1).u32(H4);
    for (String hex : packets) {
      byte[] packet = HexFormat.of().parseHex(hex);
      int flags = hex.startsWith("04") ? 3 : 2;
      file.u32(packet.length).u32(packet.length).u32(flags).u32(0).u64(0).bytes(packet);
    }
    return bench.capture(Files.write(bench.file("made.btsnoop"), file.toArray()));
  }
}
