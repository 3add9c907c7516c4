package bt.profile.a2dp.avdtp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One audio endpoint in the answer to Discover (8.6.2). */
public record EndpointInfo(int seid, boolean inUse, boolean sink) {
  /** The highest stream endpoint identifier; the lowest is 1. */
  public static final int LAST_SEID = 0x3E;

  /** Reads an answer, leaving out video endpoints and forbidden identifiers. */
  public static List<EndpointInfo> readAll(byte[] parameters) {
    ByteReader in = ByteReader.bigEndian(parameters);
    Map<Integer, EndpointInfo> found = new LinkedHashMap<>();
    while (in.remaining() >= 2) {
      int first = in.u8();
      int second = in.u8();
      int seid = first >> 2;
      if (second >> 4 == 0 && seid >= 1 && seid <= LAST_SEID) {
        found.put(seid, new EndpointInfo(seid, (first & 2) != 0, (second & 8) != 0));
      }
    }
    return List.copyOf(found.values());
  }

  /** The start of a command's parameters: the endpoint that it is for. */
  public static ByteWriter addressedTo(int seid) {
    return ByteWriter.bigEndian().u8(seid << 2);
  }

  public void write(ByteWriter out) {
    out.u8(seid << 2 | (inUse ? 2 : 0)).u8(sink ? 8 : 0);
  }
}
