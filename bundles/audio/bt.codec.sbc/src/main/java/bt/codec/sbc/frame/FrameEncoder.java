package bt.codec.sbc.frame;

/** Encodes one stream, frame by frame, without allocating. */
public final class FrameEncoder {
  private static final int ROW = Window.ROW;
  private static final int FRAME = Window.FRAME;

  private final Analysis analysis;
  private final BitAllocator allocator = new BitAllocator();
  private final FrameBits frame = new FrameBits();

  /** The subband samples, in which blocks that a frame lacks stay zero; then mid and side. */
  private final int[] rows = new int[2 * FRAME];

  /** For each lane, where the samples to be sent begin. */
  private final int[] sources = new int[ROW];

  private final int[] scaleFactors = new int[ROW];
  private final int[] bits = new int[ROW];

  /** For each block, the bits of some neighbouring lanes, the first of them highest. */
  private final long[] words = new long[Window.MAX_BLOCKS];

  private FrameHeader header;

  public FrameEncoder(FrameHeader header) {
    this.header = header;
    this.analysis = new Analysis(header.subbands());
  }

  /** Changes the bitpool from the next frame on, with no break in the sound. */
  public void setBitpool(int bitpool) {
    header = header.withBitpool(bitpool);
  }

  /** By how many samples of each channel the decoded audio lags the original. */
  public int delay() {
    return 9 * header.subbands() + 1;
  }

  /** Turns {@link FrameHeader#samples} samples into {@link FrameHeader#frameLength} bytes. */
  public void encode(short[] samples, int from, byte[] bytes, int to) {
    analysis.apply(header, samples, from, rows);
    int joined = scale();
    allocator.allocate(header, scaleFactors, bits);
    frame.clear();
    writeSideInformation(joined);
    writeSamples();
    frame.store(bytes, to, header.frameLength());
    bytes[to + FrameHeader.CRC_INDEX] = Crc.of(bytes, to, header.sideBits());
  }

  /** Finds the scale factors, and returns the flags of the subbands that were joined. */
  private int scale() {
    int subbands = header.subbands();
    int joinable = header.joinBits() - 1;
    int joined = 0;
    for (int left = 0; left < subbands; left++) {
      joined = joined << 1 | scalePair(left, left + subbands, left < joinable ? 1 : 0);
    }
    return joined;
  }

  /** Scales a subband of both channels, as mid and side (1) if it may and they are smaller. */
  private int scalePair(int first, int second, int mayJoin) {
    int[] values = rows;
    int lefts = 0;
    int rights = 0;
    int mids = 0;
    int sides = 0;
    for (int row = 0; row < FRAME; row += ROW) {
      int left = values[row + first];
      int right = values[row + second];
      int mid = (left + right) >> 1;
      int side = mid - right;
      values[row + first + FRAME] = mid;
      values[row + second + FRAME] = side;
      lefts |= edges(left);
      rights |= edges(right);
      mids |= edges(mid);
      sides |= edges(side);
    }
    int left = scaleFactorFor(lefts);
    int right = scaleFactorFor(rights);
    int mid = scaleFactorFor(mids);
    int side = scaleFactorFor(sides);
    // In arithmetic, since the processor would guess a branch wrongly half the time.
    int joins = (mid + side - left - right) >>> 31 & mayJoin;
    scaleFactors[first] = left + joins * (mid - left);
    scaleFactors[second] = right + joins * (side - right);
    sources[first] = first + joins * FRAME;
    sources[second] = second + joins * FRAME;
    return joins;
  }

  /**
   * The bits that differ from the one below. The highest is the sign, at the sample's least width.
   */
  private static int edges(int sample) {
    return sample ^ sample << 1;
  }

  /** The least factor for which samples with these edges lie within 2^(factor + 1) of zero. */
  private static int scaleFactorFor(int edges) {
    return 31 - Integer.numberOfLeadingZeros(edges >>> (Analysis.FRACTION_BITS + 1) | 1);
  }

  /** All but the CRC, which is filled in last. */
  private void writeSideInformation(int joined) {
    int start = (FrameHeader.SYNCWORD & 0xFF) << 16 | header.parameters() << 8 | header.bitpool();
    int factorsAt = FrameHeader.SIZE * Byte.SIZE + header.joinBits();
    frame.write(0, (long) start << 40 | (long) joined << (Long.SIZE - factorsAt));
    long factors = 0;
    int lanes = header.lanes();
    for (int lane = 0; lane < lanes; lane++) {
      factors = factors << FrameHeader.SCALE_FACTOR_BITS | scaleFactors[lane];
    }
    frame.write(factorsAt, factors << (Long.SIZE - lanes * FrameHeader.SCALE_FACTOR_BITS));
  }

  /** Goes lane by lane, as a lane's bits lie at the same place in each block. */
  private void writeSamples() {
    int position = FrameHeader.SIZE * Byte.SIZE + header.sideBits();
    int used = 0;
    for (int lane = 0, lanes = header.lanes(); lane < lanes; lane++) {
      if (used + bits[lane] > Long.SIZE) {
        flush(position);
        position += used;
        used = 0;
      }
      if (bits[lane] > 0) {
        used += bits[lane];
        quantize(lane, Long.SIZE - used);
      }
    }
    flush(position);
  }

  /** (sample / 2^(factor + 1) + 1) * levels / 2, rounded down (B.7.5). */
  private void quantize(int lane, int shift) {
    int[] values = rows;
    long[] out = words;
    long levels = (1L << bits[lane]) - 1;
    int scale = scaleFactors[lane] + 1 + Analysis.FRACTION_BITS;
    long gain = levels << (31 - scale);
    long middle = levels << 31;
    int source = sources[lane];
    for (int block = 0; block < Window.MAX_BLOCKS; block++) {
      out[block] |= (values[block * ROW + source] * gain + middle) >>> 32 << shift;
    }
  }

  private void flush(int position) {
    int blockBits = header.blockBits();
    for (int block = 0, blocks = header.blocks(); block < blocks; block++) {
      frame.write(position + block * blockBits, words[block]);
      words[block] = 0;
    }
  }
}
