package bt.radio.air.le;

import bt.api.io.ByteReader;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;

/**
 * The PHYs that a host prefers in each direction, as masks (7.8.48). With only 1M and 2M, a PHY's
 * bit and its number are the same.
 */
record Phys(int transmit, int receive) {
  static final int LE_1M = 1;
  static final int LE_2M = 2;
  static final Phys ANY = new Phys(LE_1M | LE_2M, LE_1M | LE_2M);

  static Phys read(ByteReader in) {
    int noPreference = in.u8();
    int transmit = in.u8();
    int receive = in.u8();
    return new Phys(
        (noPreference & 1) != 0 ? ANY.transmit : supported(transmit),
        (noPreference & 2) != 0 ? ANY.receive : supported(receive));
  }

  static int supported(int mask) {
    Refusal.valid(mask != 0);
    Refusal.require(mask <= ANY.transmit, Status.UNSUPPORTED_VALUE);
    return mask;
  }

  /** The fastest PHY from this end to the other that both like, or else the present one. */
  int towards(Phys other, int present) {
    int common = transmit & other.receive;
    return common == 0 ? present : Integer.highestOneBit(common);
  }
}
