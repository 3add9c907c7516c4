package bt.profile.avrcp.wire;

import bt.api.io.ByteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * A whole message (AVCTP 1.4, 6.1).
 *
 * @param invalidProfile the IPID bit: the command's profile is not served
 */
public record AvctpMessage(
    int label, boolean response, boolean invalidProfile, int profile, byte[] body) {
  /** The profile identifier of AVRCP. */
  public static final int REMOTE_CONTROL = 0x110E;

  /** How many transaction labels there are. */
  public static final int LABELS = 16;

  static final int RESPONSE_BIT = 0x02;
  static final int INVALID_PROFILE_BIT = 0x01;

  private static final int SINGLE_HEADER = 3;
  private static final int START_HEADER = 4;
  private static final int LATER_HEADER = 1;

  public static AvctpMessage of(int label, boolean response, byte[] body) {
    return new AvctpMessage(label, response, false, REMOTE_CONTROL, body);
  }

  /** The answer to this command if we do not serve its profile. */
  public AvctpMessage profileRefusal() {
    return new AvctpMessage(label, true, true, profile, new byte[0]);
  }

  /** The packets that carry this message on a channel. */
  public List<byte[]> toPackets(int mtu) {
    if (SINGLE_HEADER + body.length <= mtu) {
      return List.of(header(Fragment.SINGLE).u16(profile).bytes(body).toArray());
    }
    int first = mtu - START_HEADER;
    int later = mtu - LATER_HEADER;
    int count = 1 + (body.length - first + later - 1) / later;
    List<byte[]> packets = new ArrayList<>();
    packets.add(header(Fragment.START).u8(count).u16(profile).bytes(body, 0, first).toArray());
    for (int offset = first; offset < body.length; offset += later) {
      int left = body.length - offset;
      Fragment fragment = left > later ? Fragment.CONTINUE : Fragment.END;
      packets.add(header(fragment).bytes(body, offset, Math.min(left, later)).toArray());
    }
    return packets;
  }

  private ByteWriter header(Fragment fragment) {
    int flags = (response ? RESPONSE_BIT : 0) | (invalidProfile ? INVALID_PROFILE_BIT : 0);
    return ByteWriter.bigEndian().u8(label << 4 | fragment.bits() << 2 | flags);
  }
}
