package bt.api.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Uuids;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class BytesTest {
  private static final UUID VENDOR = UUID.fromString("00010203-0405-0607-0809-0a0b0c0d0e0f");

  @Test
  void fieldsGoInEitherOrder() {
    assertThat(written(ByteWriter.bigEndian()))
        .isEqualTo("0102" + "fffefdfc" + "110b" + "000102030405060708090a0b0c0d0e0f");
    assertThat(written(ByteWriter.littleEndian()))
        .isEqualTo("0201" + "fcfdfeff" + "0b11" + "0f0e0d0c0b0a09080706050403020100");
    ByteReader in =
        ByteReader.littleEndian(HexFormat.of().parseHex(written(ByteWriter.littleEndian())));
    assertThat(List.of(in.u16(), in.u32(), in.uuid(2), in.uuid(16)))
        .isEqualTo(List.of(0x0102, 0xFFFE_FDFCL, Uuids.of(0x110B), VENDOR));
  }

  @Test
  void nothingIsReadPastTheEndOfASlice() {
    ByteReader slice = ByteReader.bigEndian(new byte[8]).slice(1);
    assertThatThrownBy(slice::u16).isInstanceOf(MalformedPacketException.class);
    assertThatThrownBy(() -> slice.bytes(-1)).isInstanceOf(MalformedPacketException.class);
  }

  private static String written(ByteWriter out) {
    return HexFormat.of()
        .formatHex(out.u16(0x0102).u32(0xFFFE_FDFCL).uuid(Uuids.of(0x110B)).uuid(VENDOR).toArray());
  }
}
