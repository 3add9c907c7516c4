package bt.itest.harness;

import bt.api.io.ByteReader;
import bt.hci.transport.HciPacket;
import bt.testkit.Hex;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Picks out packets at a {@link Tap}. Opcodes are from Core 5.4, Vol 4, Part E, 7. */
public final class Packets {
  public static final int DISCONNECT = 0x0406;
  public static final int RESET = 0x0C03;
  public static final int WRITE_SCAN_ENABLE = 0x0C1A;
  public static final int WRITE_SIMPLE_PAIRING_MODE = 0x0C56;

  private static final int BOUNDARY_FLAG = 0x30;
  private static final int CONTINUING = 0x10;
  private static final int ACL_AND_L2CAP_HEADERS = 8;

  /** An RTP header, the count of SBC frames, then SBC's sync word. */
  private static final Pattern SBC_MEDIA = Pattern.compile("80.{22}0(.)9c");

  /** 16 blocks of 8 subbands, which two of our stacks agree on. */
  private static final int AUDIO_FRAMES_PER_SBC_FRAME = 128;

  private Packets() {}

  public static Predicate<HciPacket> command(int opcode) {
    return packet ->
        packet.type() == HciPacket.Type.COMMAND
            && ByteReader.littleEndian(packet.bytes()).u16() == opcode;
  }

  /** What follows the L2CAP header in each first ACL packet of a frame, in hexadecimal. */
  public static Stream<String> payloads(List<HciPacket> packets) {
    return packets.stream()
        .filter(packet -> packet.type() == HciPacket.Type.ACL)
        .map(HciPacket::bytes)
        .filter(bytes -> (bytes[1] & BOUNDARY_FLAG) != CONTINUING)
        .map(bytes -> Hex.of(Arrays.copyOfRange(bytes, ACL_AND_L2CAP_HEADERS, bytes.length)));
  }

  /** The audio in an A2DP media payload (A2DP 1.4, 4.3.4), or 0 for any other payload. */
  public static int audioFrames(String payload) {
    Matcher media = SBC_MEDIA.matcher(payload);
    return media.lookingAt()
        ? Integer.parseInt(media.group(1), 16) * AUDIO_FRAMES_PER_SBC_FRAME
        : 0;
  }
}
