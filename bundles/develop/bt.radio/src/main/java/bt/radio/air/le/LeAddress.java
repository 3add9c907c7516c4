package bt.radio.air.le;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;

/** An LE address with its type: 0 is public, 1 is random, and 0xFF stands for no address. */
record LeAddress(int type, Address address) {
  static final int PUBLIC = 0;
  static final int RANDOM = 1;
  static final LeAddress ZERO = new LeAddress(PUBLIC, new Address(0));
  static final LeAddress ANONYMOUS = new LeAddress(0xFF, new Address(0));

  /** Reads a type. The two that refer to the resolving list are refused, as there is none. */
  static int readType(ByteReader in) {
    int type = Refusal.within(in.u8(), 0, 3);
    Refusal.require(type <= RANDOM, Status.UNSUPPORTED_VALUE);
    return type;
  }

  static LeAddress read(ByteReader in) {
    return new LeAddress(readType(in), in.address());
  }

  ByteWriter write(ByteWriter out) {
    return out.u8(type).address(address);
  }
}
