package bt.core.l2cap;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import java.util.Map;
import java.util.OptionalInt;
import java.util.TreeMap;

/**
 * Our verdict on a peer's configuration options (5), in which only one mode is acceptable.
 *
 * @param mtu the MTU that the options name, if they do
 * @param mode the mode that they name, or else the one that stood before
 * @param options what the response carries
 */
record ConfigOptions(int result, OptionalInt mtu, ModeOption mode, byte[] options) {
  static final int SUCCESS = 0;
  static final int UNACCEPTABLE = 1;
  static final int REJECTED = 2;
  static final int UNKNOWN_OPTIONS = 3;
  static final int PENDING = 4;

  static final int DEFAULT_MTU = 672;
  static final int MIN_MTU = 48;

  private static final int MTU = 0x01;
  private static final int FLUSH_TIMEOUT = 0x02;
  private static final int QUALITY_OF_SERVICE = 0x03;
  private static final int MODE = 0x04;
  private static final int FRAME_CHECK = 0x05;
  private static final int HINT = 0x80;
  private static final int GUARANTEED = 2;
  private static final int BEST_EFFORT = 1;
  private static final int FLOW_SPECIFICATION = 20;

  /** What fits beside a response's fixed fields in the smallest signalling MTU. */
  private static final int RESPONSE_ROOM = 38;

  /** Basic mode is the default, and goes unsaid. */
  static byte[] request(int mtu, ModeOption mode) {
    Map<Integer, byte[]> options = new TreeMap<>(Map.of(MTU, mtuValue(mtu)));
    if (mode.isReliable()) {
      options.put(MODE, mode.asRequest());
    }
    return encode(options);
  }

  static ConfigOptions judge(byte[] options, ModeOption standing, ModeOption wanted) {
    ModeOption mode = standing;
    ByteReader in = ByteReader.littleEndian(options);
    OptionalInt mtu = OptionalInt.empty();
    Map<Integer, byte[]> unacceptable = new TreeMap<>();
    Map<Integer, byte[]> unknown = new TreeMap<>();
    try {
      while (in.hasRemaining()) {
        int type = in.u8();
        byte[] value = in.bytes(in.u8());
        ByteReader field = ByteReader.littleEndian(value);
        switch (type & ~HINT) {
          case MTU -> mtu = OptionalInt.of(field.u16());
          case FLUSH_TIMEOUT, FRAME_CHECK -> {}
          case QUALITY_OF_SERVICE -> {
            field.skip(1);
            int serviceType = field.u8();
            field.skip(FLOW_SPECIFICATION);
            if (serviceType == GUARANTEED) {
              value[1] = BEST_EFFORT;
              unacceptable.put(QUALITY_OF_SERVICE, value);
            }
          }
          case MODE -> mode = ModeOption.read(field);
          default -> {
            if ((type & HINT) == 0) {
              unknown.put(type, value.length + 2 <= RESPONSE_ROOM ? value : new byte[0]);
            }
          }
        }
      }
    } catch (MalformedPacketException e) {
      return new ConfigOptions(REJECTED, OptionalInt.empty(), standing, new byte[0]);
    }
    if (!mode.suits(wanted)) {
      unacceptable.put(MODE, wanted.asRequest());
    }
    if (mtu.orElse(MIN_MTU) < MIN_MTU) {
      unacceptable.put(MTU, mtuValue(MIN_MTU));
    }
    if (!unknown.isEmpty()) {
      return new ConfigOptions(UNKNOWN_OPTIONS, mtu, mode, encode(unknown));
    }
    if (!unacceptable.isEmpty()) {
      return new ConfigOptions(UNACCEPTABLE, mtu, mode, encode(unacceptable));
    }
    Map<Integer, byte[]> accepted = new TreeMap<>();
    mtu.ifPresent(value -> accepted.put(MTU, mtuValue(value)));
    if (mode.isReliable()) {
      accepted.put(MODE, mode.within(wanted).asAcceptance());
    }
    return new ConfigOptions(SUCCESS, mtu, mode, encode(accepted));
  }

  /**
   * The verdict for a channel that is open. Its user and its queued packets rely on the terms, so
   * they cannot shrink.
   */
  ConfigOptions keeping(int agreedMtu, ModeOption agreed) {
    Map<Integer, byte[]> unacceptable = new TreeMap<>();
    if (mtu.orElse(agreedMtu) < agreedMtu) {
      unacceptable.put(MTU, mtuValue(agreedMtu));
    }
    if (!mode.within(agreed).equals(agreed)) {
      unacceptable.put(MODE, agreed.asRequest());
    }
    return unacceptable.isEmpty() || result == REJECTED || result == UNKNOWN_OPTIONS
        ? this
        : new ConfigOptions(UNACCEPTABLE, mtu, mode, encode(unacceptable));
  }

  private static byte[] mtuValue(int mtu) {
    return ByteWriter.littleEndian().u16(mtu).toArray();
  }

  private static byte[] encode(Map<Integer, byte[]> options) {
    ByteWriter out = ByteWriter.littleEndian();
    options.forEach(
        (type, value) -> {
          if (out.size() + 2 + value.length <= RESPONSE_ROOM) {
            out.u8(type).u8(value.length).bytes(value);
          }
        });
    return out.toArray();
  }
}
