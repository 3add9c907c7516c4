package bt.itest.guards;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.testkit.Hex;

/** Fields of packets that are spelled in hexadecimal. */
final class Spelling {
  private Spelling() {}

  static String u8(int value) {
    return Hex.of(new byte[] {(byte) value});
  }

  static String le16(int value) {
    return u8(value) + u8(value >> 8);
  }

  static String be16(int value) {
    return u8(value >> 8) + u8(value);
  }

  static String zeros(int bytes) {
    return "00".repeat(bytes);
  }

  /** Least significant byte first. */
  static String onAir(Address address) {
    return Hex.of(ByteWriter.littleEndian().address(address).toArray());
  }

  static int sizeOf(String packet) {
    return Hex.bytes(packet).length;
  }

  static ByteReader fieldsOf(String packet) {
    return ByteReader.littleEndian(Hex.bytes(packet));
  }

  /** The same bytes in the opposite order. */
  static String reversed(String bytes) {
    StringBuilder result = new StringBuilder();
    for (byte each : Hex.bytes(bytes)) {
      result.insert(0, u8(each));
    }
    return result.toString();
  }
}
