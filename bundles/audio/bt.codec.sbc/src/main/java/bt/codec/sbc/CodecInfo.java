package bt.codec.sbc;

import bt.api.io.ByteReader;
import bt.codec.sbc.frame.Allocation;
import bt.codec.sbc.frame.ChannelMode;
import bt.codec.sbc.frame.FrameHeader;
import java.util.List;
import java.util.OptionalInt;

/**
 * SBC's codec specific information elements (A2DP 1.4, 4.3.2). Capabilities list any number of
 * values for each parameter, and a configuration exactly one.
 */
record CodecInfo(
    List<Integer> sampleRates,
    List<ChannelMode> modes,
    List<Integer> blocks,
    List<Integer> subbands,
    List<Allocation> allocations,
    int minBitpool,
    int maxBitpool) {
  static final int SIZE = 4;

  private static final int INVALID_SAMPLING_FREQUENCY = 0xC3;
  private static final int INVALID_CHANNEL_MODE = 0xC5;
  private static final int INVALID_SUBBANDS = 0xC7;
  private static final int INVALID_ALLOCATION_METHOD = 0xC9;
  private static final int INVALID_MINIMUM_BITPOOL_VALUE = 0xCB;
  private static final int NOT_SUPPORTED_MINIMUM_BITPOOL_VALUE = 0xCC;
  private static final int INVALID_MAXIMUM_BITPOOL_VALUE = 0xCD;
  private static final int INVALID_BLOCK_LENGTH = 0xDD;

  /** One parameter's flags in the first two bytes: its first value has the highest bit. */
  private record Field<T>(int highestBit, List<T> values) {
    List<T> read(int flags) {
      return values.stream().filter(value -> (flags & flagOf(value)) != 0).toList();
    }

    int write(List<T> chosen) {
      return chosen.stream().mapToInt(this::flagOf).sum();
    }

    private int flagOf(T value) {
      return 1 << (highestBit - values.indexOf(value));
    }
  }

  private static final Field<Integer> SAMPLE_RATE = new Field<>(15, FrameHeader.SAMPLE_RATES);
  private static final Field<ChannelMode> MODE = new Field<>(11, FrameHeader.MODES);
  private static final Field<Integer> BLOCKS = new Field<>(7, FrameHeader.BLOCKS);
  private static final Field<Integer> SUBBANDS = new Field<>(3, FrameHeader.SUBBANDS);
  private static final Field<Allocation> ALLOCATION =
      new Field<>(1, List.of(Allocation.SNR, Allocation.LOUDNESS));

  static CodecInfo parse(byte[] bytes) {
    ByteReader in = ByteReader.bigEndian(bytes);
    return ofFlags(in.u16(), in.u8(), in.u8());
  }

  /** Every mode, up to a bitpool. */
  static CodecInfo everything(int maxBitpool) {
    return ofFlags(0xFFFF, FrameHeader.MIN_BITPOOL, maxBitpool);
  }

  /** The configuration for such frames, with bitpools from the given one up to theirs. */
  static CodecInfo configuration(FrameHeader header, int minBitpool) {
    return new CodecInfo(
        List.of(header.sampleRate()),
        List.of(header.mode()),
        List.of(header.blocks()),
        List.of(header.subbands()),
        List.of(header.allocation()),
        minBitpool,
        header.bitpool());
  }

  private static CodecInfo ofFlags(int flags, int minBitpool, int maxBitpool) {
    return new CodecInfo(
        SAMPLE_RATE.read(flags),
        MODE.read(flags),
        BLOCKS.read(flags),
        SUBBANDS.read(flags),
        ALLOCATION.read(flags),
        minBitpool,
        maxBitpool);
  }

  byte[] toBytes() {
    int flags =
        SAMPLE_RATE.write(sampleRates)
            | MODE.write(modes)
            | BLOCKS.write(blocks)
            | SUBBANDS.write(subbands)
            | ALLOCATION.write(allocations);
    return new byte[] {(byte) (flags >> 8), (byte) flags, (byte) minBitpool, (byte) maxBitpool};
  }

  /** The error code (A2DP 1.4, 5.1.3) for the first thing that makes this no configuration. */
  OptionalInt fault() {
    if (sampleRates.size() != 1) {
      return OptionalInt.of(INVALID_SAMPLING_FREQUENCY);
    } else if (modes.size() != 1) {
      return OptionalInt.of(INVALID_CHANNEL_MODE);
    } else if (blocks.size() != 1) {
      return OptionalInt.of(INVALID_BLOCK_LENGTH);
    } else if (subbands.size() != 1) {
      return OptionalInt.of(INVALID_SUBBANDS);
    } else if (allocations.size() != 1) {
      return OptionalInt.of(INVALID_ALLOCATION_METHOD);
    } else if (minBitpool < FrameHeader.MIN_BITPOOL || minBitpool > FrameHeader.MAX_BITPOOL) {
      return OptionalInt.of(INVALID_MINIMUM_BITPOOL_VALUE);
    } else if (maxBitpool < minBitpool || maxBitpool > FrameHeader.MAX_BITPOOL) {
      return OptionalInt.of(INVALID_MAXIMUM_BITPOOL_VALUE);
    } else if (minBitpool > modes.get(0).maxBitpool(subbands.get(0))) {
      return OptionalInt.of(NOT_SUPPORTED_MINIMUM_BITPOOL_VALUE);
    }
    return OptionalInt.empty();
  }

  /** The frames of a configuration without a {@link #fault}, at its lowest bitpool. */
  FrameHeader lowestHeader() {
    return new FrameHeader(
        sampleRates.get(0),
        modes.get(0),
        blocks.get(0),
        subbands.get(0),
        allocations.get(0),
        minBitpool);
  }
}
