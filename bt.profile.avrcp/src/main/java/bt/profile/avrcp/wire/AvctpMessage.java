package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.protocol.AvFragments;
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

  /** Twice what AV/C allows, since some devices overstep that. */
  private static final int MAX_BODY = 2 * AvcFrame.MAX_SIZE;

  private static final int RESPONSE_BIT = 0x02;
  private static final int INVALID_PROFILE_BIT = 0x01;
  private static final int LABEL_AND_DIRECTION = 0xF0 | RESPONSE_BIT;

  /** Joins the packets of one control channel. */
  public static AvFragments fragments() {
    return new AvFragments(3, LABEL_AND_DIRECTION, MAX_BODY);
  }

  public static AvctpMessage parse(byte[] whole) {
    ByteReader in = ByteReader.bigEndian(whole);
    int header = in.u8();
    if (Fragment.of(header >> 2) != Fragment.SINGLE) {
      throw new MalformedPacketException("a fragment in place of a whole message");
    }
    boolean response = (header & RESPONSE_BIT) != 0;
    boolean invalidProfile = (header & INVALID_PROFILE_BIT) != 0;
    return new AvctpMessage(header >> 4, response, invalidProfile, in.u16(), in.rest());
  }

  public static AvctpMessage of(int label, boolean response, byte[] body) {
    return new AvctpMessage(label, response, false, REMOTE_CONTROL, body);
  }

  /** The answer to this command if we do not serve its profile. */
  public AvctpMessage profileRefusal() {
    return new AvctpMessage(label, true, true, profile, new byte[0]);
  }

  /** The packets that carry this message on a channel. */
  public List<byte[]> toPackets(int mtu) {
    int flags = (response ? RESPONSE_BIT : 0) | (invalidProfile ? INVALID_PROFILE_BIT : 0);
    ByteWriter out = ByteWriter.bigEndian().u8(label << 4 | flags).u16(profile);
    return AvFragments.split(out.bytes(body).toArray(), mtu);
  }
}
