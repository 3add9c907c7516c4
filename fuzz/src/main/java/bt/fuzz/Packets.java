package bt.fuzz;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/**
 * Several packets as one input. A mark parts them, and not a length, so that a fuzzer which inserts
 * or drops bytes changes one packet and leaves the others whole.
 */
public final class Packets {
  private static final byte[] MARK = {(byte) 0xF5, 0x5A, (byte) 0xA7};

  private Packets() {}

  public static byte[] join(byte[]... packets) {
    return join(List.of(packets));
  }

  public static byte[] join(List<byte[]> packets) {
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    for (int i = 0; i < packets.size(); i++) {
      if (i > 0) {
        input.writeBytes(MARK);
      }
      input.writeBytes(packets.get(i));
    }
    return input.toByteArray();
  }

  /** Joins packets written in hexadecimal, with or without spaces. */
  public static byte[] hex(String... packets) {
    return join(
        Arrays.stream(packets)
            .map(text -> HexFormat.of().parseHex(text.replace(" ", "")))
            .toList());
  }

  /** Gives at least one packet; any may be empty. */
  public static List<byte[]> split(byte[] input) {
    List<byte[]> packets = new ArrayList<>();
    int start = 0;
    int at = 0;
    while (at + MARK.length <= input.length) {
      if (input[at] == MARK[0] && input[at + 1] == MARK[1] && input[at + 2] == MARK[2]) {
        packets.add(Arrays.copyOfRange(input, start, at));
        at += MARK.length;
        start = at;
      } else {
        at++;
      }
    }
    packets.add(Arrays.copyOfRange(input, start, input.length));
    return packets;
  }
}
