package bt.profile.avrcp.wire;

import bt.api.io.MalformedPacketException;
import java.util.stream.Stream;

/** An AV/C frame's command type or response code (AV/C General 4.1, 5.3). */
public enum AvcCode {
  CONTROL(0x0),
  STATUS(0x1),
  SPECIFIC_INQUIRY(0x2),
  NOTIFY(0x3),
  GENERAL_INQUIRY(0x4),
  NOT_IMPLEMENTED(0x8),
  ACCEPTED(0x9),
  REJECTED(0xA),
  IN_TRANSITION(0xB),
  STABLE(0xC),
  CHANGED(0xD),
  INTERIM(0xF);

  private final int bits;

  AvcCode(int bits) {
    this.bits = bits;
  }

  static AvcCode of(int bits) {
    return Stream.of(values())
        .filter(code -> code.bits == bits)
        .findFirst()
        .orElseThrow(() -> new MalformedPacketException("the reserved AV/C code " + bits));
  }

  int bits() {
    return bits;
  }

  public boolean isResponse() {
    return bits >= NOT_IMPLEMENTED.bits;
  }
}
