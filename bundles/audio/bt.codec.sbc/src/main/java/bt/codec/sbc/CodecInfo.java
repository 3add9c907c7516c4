package bt.codec.sbc;

import static bt.codec.sbc.frame.ChannelMode.DUAL;
import static bt.codec.sbc.frame.ChannelMode.JOINT;
import static bt.codec.sbc.frame.ChannelMode.MONO;
import static bt.codec.sbc.frame.ChannelMode.STEREO;

import bt.api.audio.PcmFormat;
import bt.api.io.ByteReader;
import bt.codec.sbc.frame.Allocation;
import bt.codec.sbc.frame.ChannelMode;
import bt.codec.sbc.frame.FrameHeader;
import java.util.List;
import java.util.OptionalInt;

/**
 * SBC's codec specific information elements (A2DP 1.4, 4.3.2). Capabilities list any number of
 * values for each parameter, and a configuration exactly one.
 *
 * @param flags the first two bytes, with a bit for each value
 */
record CodecInfo(int flags, int minBitpool, int maxBitpool) {
  static final int SIZE = 4;

  private static final int INVALID_SAMPLING_FREQUENCY = 0xC3;
  private static final int INVALID_CHANNEL_MODE = 0xC5;
  private static final int INVALID_SUBBANDS = 0xC7;
  private static final int INVALID_ALLOCATION_METHOD = 0xC9;
  private static final int INVALID_MINIMUM_BITPOOL_VALUE = 0xCB;
  private static final int NOT_SUPPORTED_MINIMUM_BITPOOL_VALUE = 0xCC;
  private static final int INVALID_MAXIMUM_BITPOOL_VALUE = 0xCD;
  private static final int INVALID_BLOCK_LENGTH = 0xDD;

  /** One parameter's flags, of which its first value has the highest. */
  private record Field<T>(int highestBit, List<T> values, int error) {
    List<T> read(int flags) {
      return values.stream().filter(value -> (flags & flagOf(value)) != 0).toList();
    }

    /** The flag of the first wish that is among these flags, or 0. */
    int choose(int flags, List<T> wishes) {
      return wishes.stream().filter(read(flags)::contains).findFirst().map(this::flagOf).orElse(0);
    }

    int flagOf(T value) {
      return 1 << (highestBit - values.indexOf(value));
    }
  }

  private static final Field<Integer> SAMPLE_RATE =
      new Field<>(15, FrameHeader.SAMPLE_RATES, INVALID_SAMPLING_FREQUENCY);
  private static final Field<ChannelMode> MODE =
      new Field<>(11, FrameHeader.MODES, INVALID_CHANNEL_MODE);
  private static final Field<Integer> BLOCKS =
      new Field<>(7, FrameHeader.BLOCKS, INVALID_BLOCK_LENGTH);
  private static final Field<Integer> SUBBANDS =
      new Field<>(3, FrameHeader.SUBBANDS, INVALID_SUBBANDS);
  private static final Field<Allocation> ALLOCATION =
      new Field<>(1, List.of(Allocation.SNR, Allocation.LOUDNESS), INVALID_ALLOCATION_METHOD);

  static CodecInfo parse(byte[] bytes) {
    ByteReader in = ByteReader.bigEndian(bytes);
    return new CodecInfo(in.u16(), in.u8(), in.u8());
  }

  /** Every mode, up to a bitpool. */
  static CodecInfo everything(int maxBitpool) {
    return new CodecInfo(0xFFFF, FrameHeader.MIN_BITPOOL, maxBitpool);
  }

  /** The configuration for such frames, with bitpools from the given one up to theirs. */
  static CodecInfo configuration(FrameHeader header, int minBitpool) {
    int flags =
        SAMPLE_RATE.flagOf(header.sampleRate())
            | MODE.flagOf(header.mode())
            | BLOCKS.flagOf(header.blocks())
            | SUBBANDS.flagOf(header.subbands())
            | ALLOCATION.flagOf(header.allocation());
    return new CodecInfo(flags, minBitpool, header.bitpool());
  }

  byte[] toBytes() {
    return new byte[] {(byte) (flags >> 8), (byte) flags, (byte) minBitpool, (byte) maxBitpool};
  }

  /** The best of these capabilities, which has a {@link #fault} if they offer too little. */
  CodecInfo best(PcmFormat preferred) {
    List<ChannelMode> modes =
        preferred.channels() == 1
            ? List.of(MONO, JOINT, STEREO, DUAL)
            : List.of(JOINT, STEREO, DUAL, MONO);
    return new CodecInfo(
        SAMPLE_RATE.choose(flags, List.of(preferred.sampleRate(), 44_100, 48_000, 32_000, 16_000))
            | MODE.choose(flags, modes)
            | BLOCKS.choose(flags, List.of(16, 12, 8, 4))
            | SUBBANDS.choose(flags, List.of(8, 4))
            | ALLOCATION.choose(flags, List.of(Allocation.LOUDNESS, Allocation.SNR)),
        Math.max(minBitpool, FrameHeader.MIN_BITPOOL),
        Math.min(maxBitpool, FrameHeader.MAX_BITPOOL));
  }

  /** The error code (A2DP 1.4, 5.1.3) for the first thing that makes this no configuration. */
  OptionalInt fault() {
    for (Field<?> field : List.of(SAMPLE_RATE, MODE, BLOCKS, SUBBANDS, ALLOCATION)) {
      if (field.read(flags).size() != 1) {
        return OptionalInt.of(field.error());
      }
    }
    if (minBitpool < FrameHeader.MIN_BITPOOL || minBitpool > FrameHeader.MAX_BITPOOL) {
      return OptionalInt.of(INVALID_MINIMUM_BITPOOL_VALUE);
    } else if (maxBitpool < minBitpool || maxBitpool > FrameHeader.MAX_BITPOOL) {
      return OptionalInt.of(INVALID_MAXIMUM_BITPOOL_VALUE);
    } else if (minBitpool > only(MODE).maxBitpool(only(SUBBANDS))) {
      return OptionalInt.of(NOT_SUPPORTED_MINIMUM_BITPOOL_VALUE);
    }
    return OptionalInt.empty();
  }

  /** The frames of a configuration without a {@link #fault}, at its lowest bitpool. */
  FrameHeader lowestHeader() {
    return new FrameHeader(
        only(SAMPLE_RATE), only(MODE), only(BLOCKS), only(SUBBANDS), only(ALLOCATION), minBitpool);
  }

  private <T> T only(Field<T> field) {
    return field.read(flags).get(0);
  }
}
