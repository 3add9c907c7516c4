package bt.codec.sbc.frame;

/** Decodes one stream, frame by frame, without allocating. Any parameter may change on the way. */
public final class FrameDecoder {
  private static final int ROW = Window.ROW;
  private static final int FLAGS_AT = FrameHeader.SIZE * Byte.SIZE;

  private final BitAllocator allocator = new BitAllocator();
  private final Synthesis synthesis = new Synthesis();
  private final FrameBits frame = new FrameBits();
  private final float[] rows = new float[Window.FRAME];
  private final int[] scaleFactors = new int[ROW];
  private final int[] bits = new int[ROW];

  /** For each block, the bits of some neighbouring lanes, the first of them highest. */
  private final long[] words = new long[Window.MAX_BLOCKS];

  public FrameDecoder() {}

  /**
   * Turns a frame into {@link FrameHeader#samples} samples.
   *
   * @param header what {@link FrameHeader#ofFrame} gave for these bytes
   */
  public void decode(FrameHeader header, byte[] bytes, int from, short[] samples, int to) {
    frame.load(bytes, from, header.frameLength());
    readScaleFactors(header);
    allocator.allocate(header, scaleFactors, bits);
    readSamples(header);
    separateJoined(header);
    synthesis.apply(header, rows, samples, to);
  }

  private void readScaleFactors(FrameHeader header) {
    long factors = frame.read(FLAGS_AT + header.joinBits());
    for (int lane = 0; lane < ROW; lane++) {
      scaleFactors[lane] = (int) (factors >>> -FrameHeader.SCALE_FACTOR_BITS);
      factors <<= FrameHeader.SCALE_FACTOR_BITS;
    }
  }

  /** Goes lane by lane, as a lane's bits lie at the same place in each block. */
  private void readSamples(FrameHeader header) {
    int position = FLAGS_AT + header.sideBits();
    fetch(header, position);
    int used = 0;
    for (int lane = 0, lanes = header.lanes(); lane < lanes; lane++) {
      if (used + bits[lane] > Long.SIZE) {
        position += used;
        used = 0;
        fetch(header, position);
      }
      used += bits[lane];
      readLane(lane, Long.SIZE - used);
    }
  }

  private void fetch(FrameHeader header, int position) {
    int blockBits = header.blockBits();
    for (int block = 0, blocks = header.blocks(); block < blocks; block++) {
      words[block] = frame.read(position + block * blockBits);
    }
  }

  /** 2^(factor + 1) * ((2 * sample + 1) / levels - 1), or silence without bits (B.6.4). */
  private void readLane(int lane, int shift) {
    long[] in = words;
    float[] out = rows;
    int levels = (1 << bits[lane]) - 1;
    int middle = levels >> 1;
    float step = (float) (4 << scaleFactors[lane]) / (levels | 1);
    for (int block = 0; block < Window.MAX_BLOCKS; block++) {
      out[block * ROW + lane] = step * (((int) (in[block] >>> shift) & levels) - middle);
    }
  }

  private void separateJoined(FrameHeader header) {
    long flags = frame.read(FLAGS_AT);
    for (int subband = 0, joinable = header.joinBits() - 1; subband < joinable; subband++) {
      if (flags << subband < 0) {
        separate(subband, subband + header.subbands());
      }
    }
  }

  /** Turns mid and side back into left and right. */
  private void separate(int left, int right) {
    float[] values = rows;
    for (int row = 0; row < Window.FRAME; row += ROW) {
      float mid = values[row + left];
      float side = values[row + right];
      values[row + left] = mid + side;
      values[row + right] = mid - side;
    }
  }
}
