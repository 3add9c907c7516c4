package bt.profile.spp.rfcomm;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** The fields of a handover that have a length. */
public final class Saved {
  private Saved() {}

  public static void write(ByteWriter out, String text) {
    write(out, text.getBytes(UTF_8));
  }

  static void write(ByteWriter out, byte[] bytes) {
    out.u16(bytes.length).bytes(bytes);
  }

  public static String text(ByteReader in) {
    return new String(bytes(in), UTF_8);
  }

  static byte[] bytes(ByteReader in) {
    return in.bytes(in.u16());
  }
}
