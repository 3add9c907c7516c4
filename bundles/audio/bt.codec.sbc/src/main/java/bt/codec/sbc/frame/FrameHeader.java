package bt.codec.sbc.frame;

import bt.api.audio.PcmFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parameters at the start of each frame. Only legal ones can be made. */
public record FrameHeader(
    int sampleRate,
    ChannelMode mode,
    int blocks,
    int subbands,
    Allocation allocation,
    int bitpool) {
  /** The first byte of each frame. */
  public static final byte SYNCWORD = (byte) 0x9C;

  /** The header's bytes: syncword, parameters, bitpool and CRC. */
  public static final int SIZE = 4;

  public static final int MIN_BITPOOL = 2;

  /** The highest that A2DP can negotiate. A frame itself can hold 255. */
  public static final int MAX_BITPOOL = 250;

  /** The bytes of the longest frame: dual channel, 16 blocks, 8 subbands, bitpool 128. */
  public static final int MAX_FRAME_LENGTH = 524;

  /** The samples of the longest frame, over both channels. */
  public static final int MAX_SAMPLES = 256;

  // Each in the order of the header's codes.
  public static final List<Integer> SAMPLE_RATES = List.of(16_000, 32_000, 44_100, 48_000);
  public static final List<ChannelMode> MODES = List.of(ChannelMode.values());
  public static final List<Integer> BLOCKS = List.of(4, 8, 12, 16);
  public static final List<Integer> SUBBANDS = List.of(4, 8);
  private static final List<Allocation> ALLOCATIONS = List.of(Allocation.values());

  static final int CRC_INDEX = 3;
  static final int SCALE_FACTOR_BITS = 4;

  public FrameHeader {
    if (!SAMPLE_RATES.contains(sampleRate)) {
      throw new IllegalArgumentException("SBC has no rate of " + sampleRate + " Hz");
    }
    if (!BLOCKS.contains(blocks)) {
      throw new IllegalArgumentException("blocks must be 4, 8, 12 or 16, not " + blocks);
    }
    if (!SUBBANDS.contains(subbands)) {
      throw new IllegalArgumentException("subbands must be 4 or 8, not " + subbands);
    }
    if (!isLegal(bitpool, mode, subbands)) {
      throw new IllegalArgumentException("no such frame has a bitpool of " + bitpool);
    }
  }

  /**
   * The header of the frame at the offset, if that frame is legal, is whole before {@code end} and
   * passes its CRC.
   *
   * @param likely returned itself if it is that header, which saves making one for each frame
   */
  public static @Nullable FrameHeader ofFrame(
      byte[] bytes, int offset, int end, @Nullable FrameHeader likely) {
    if (end - offset < SIZE || bytes[offset] != SYNCWORD) {
      return null;
    }
    int parameters = bytes[offset + 1] & 0xFF;
    int bitpool = bytes[offset + 2] & 0xFF;
    FrameHeader header =
        likely != null && likely.bitpool == bitpool && likely.parameters() == parameters
            ? likely
            : parse(parameters, bitpool);
    return header != null
            && header.frameLength() <= end - offset
            && Crc.of(bytes, offset, header.sideBits()) == bytes[offset + CRC_INDEX]
        ? header
        : null;
  }

  static @Nullable FrameHeader parse(int parameters, int bitpool) {
    ChannelMode mode = MODES.get(parameters >> 2 & 3);
    int subbands = SUBBANDS.get(parameters & 1);
    if (!isLegal(bitpool, mode, subbands)) {
      return null;
    }
    return new FrameHeader(
        SAMPLE_RATES.get(parameters >> 6),
        mode,
        BLOCKS.get(parameters >> 4 & 3),
        subbands,
        ALLOCATIONS.get(parameters >> 1 & 1),
        bitpool);
  }

  private static boolean isLegal(int bitpool, ChannelMode mode, int subbands) {
    return bitpool >= MIN_BITPOOL
        && bitpool <= Math.min(0xFF, BitAllocator.MAX_BITS * mode.lanesPerPool(subbands));
  }

  public FrameHeader withBitpool(int other) {
    return new FrameHeader(sampleRate, mode, blocks, subbands, allocation, other);
  }

  public PcmFormat format() {
    return new PcmFormat(sampleRate, mode.channels());
  }

  /** Whether the frame decodes to audio of this format. */
  public boolean has(PcmFormat format) {
    return sampleRate == format.sampleRate() && mode.channels() == format.channels();
  }

  /** The samples in a frame for each channel. */
  public int pcmFrames() {
    return blocks * subbands;
  }

  /** The samples in a frame over all channels. */
  public int samples() {
    return blocks * lanes();
  }

  /** The bytes in a frame. */
  public int frameLength() {
    return SIZE + (sideBits() + blocks * blockBits() + Byte.SIZE - 1) / Byte.SIZE;
  }

  /** Bits a second. */
  public int bitRate() {
    return Byte.SIZE * frameLength() * sampleRate / pcmFrames();
  }

  /** The byte after the syncword. */
  @SuppressWarnings("EnumOrdinal") // Both enums are declared in the order of their codes.
  int parameters() {
    return rateCode() << 6
        | (blocks / 4 - 1) << 4
        | mode.ordinal() << 2
        | allocation.ordinal() << 1
        | subbands / 8;
  }

  int rateCode() {
    return switch (sampleRate) {
      case 16_000 -> 0;
      case 32_000 -> 1;
      case 44_100 -> 2;
      default -> 3;
    };
  }

  /** The subbands of all channels. */
  int lanes() {
    return subbands * mode.channels();
  }

  /** The bits of a block's samples. The allocation always spends its whole pool. */
  int blockBits() {
    return mode == ChannelMode.DUAL ? 2 * bitpool : bitpool;
  }

  /** One flag for each subband in joint stereo, of which the last is reserved. */
  int joinBits() {
    return mode == ChannelMode.JOINT ? subbands : 0;
  }

  /** The bits between the header and the samples: join flags and scale factors. */
  int sideBits() {
    return joinBits() + SCALE_FACTOR_BITS * lanes();
  }
}
