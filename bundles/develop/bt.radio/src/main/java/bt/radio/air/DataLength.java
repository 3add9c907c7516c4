package bt.radio.air;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** The longest LE packet in one direction, in octets and in microseconds (7.8.33). */
record DataLength(int octets, int time) {
  static final DataLength INITIAL = new DataLength(27, 328);
  static final DataLength MAXIMUM = new DataLength(251, 2120);

  static DataLength read(ByteReader in) {
    return new DataLength(
        Refusal.within(in.u16(), INITIAL.octets, MAXIMUM.octets),
        Refusal.within(in.u16(), INITIAL.time, 0x4290));
  }

  DataLength supported() {
    return new DataLength(octets, Math.min(time, MAXIMUM.time));
  }

  ByteWriter write(ByteWriter out) {
    return out.u16(octets).u16(time);
  }
}
