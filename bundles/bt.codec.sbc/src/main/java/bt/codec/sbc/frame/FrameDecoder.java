package bt.codec.sbc.frame;

/** Decodes one stream, frame by frame, without allocating. Any parameter may change on the way. */
public final class FrameDecoder {
  private static final int ROW = Window.ROW;

  /** Added to a sample, it leaves the nearest whole number in the float's low bits. */
  private static final float ROUNDER = 0x1.8p23f;

  private final BitAllocator allocator = new BitAllocator();
  private final FrameBits frame = new FrameBits();
  private final float[] audio = new float[Window.FRAME];
  private final int[] scaleFactors = new int[ROW];
  private final int[] bits = new int[ROW];
  private int subbands = 8;
  private int channels = 2;
  private Window window = Window.synthesis(subbands, channels);

  public FrameDecoder() {}

  /**
   * Turns a frame into {@link FrameHeader#samples} samples.
   *
   * @param header what {@link FrameHeader#ofFrame} gave for these bytes
   */
  public void decode(FrameHeader header, byte[] bytes, int from, short[] samples, int to) {
    if (header.subbands() != subbands || header.mode().channels() != channels) {
      subbands = header.subbands();
      channels = header.mode().channels();
      window = Window.synthesis(subbands, channels);
    }
    frame.load(bytes, from, header.frameLength());
    int flags = FrameHeader.SIZE * Byte.SIZE;
    int position = flags + header.joinBits();
    for (int lane = 0; lane < header.lanes(); lane++) {
      scaleFactors[lane] = frame.read(position, FrameHeader.SCALE_FACTOR_BITS);
      position += FrameHeader.SCALE_FACTOR_BITS;
    }
    allocator.allocate(header, scaleFactors, bits);
    readSamples(header, position);
    for (int subband = 0; subband < header.joinBits() - 1; subband++) {
      if (frame.read(flags + subband, 1) == 1) {
        separate(subband, header.blocks());
      }
    }
    Dct.fromSubbands(header, window.input(), Window.START);
    window.apply(header.blocks(), audio);
    round(header, samples, to);
  }

  private void readSamples(FrameHeader header, int start) {
    int blockBits = 0;
    for (int lane = 0; lane < header.lanes(); lane++) {
      blockBits += bits[lane];
    }
    int position = start;
    for (int lane = 0; lane < header.lanes(); lane++) {
      readLane(lane, header.blocks(), position, blockBits);
      position += bits[lane];
    }
  }

  private void readLane(int lane, int blocks, int start, int blockBits) {
    float[] rows = window.input();
    int count = bits[lane];
    int levels = (1 << count) - 1;
    // A lane without bits is silent, whatever is read for it.
    float step = count == 0 ? 0 : (float) (2 << scaleFactors[lane]) / levels;
    int position = start;
    for (int at = Window.START + lane; at < Window.START + blocks * ROW; at += ROW) {
      rows[at] = step * (2 * frame.read(position, count) + 1 - levels);
      position += blockBits;
    }
  }

  /** Turns mid and side back into left and right. */
  private void separate(int subband, int blocks) {
    float[] rows = window.input();
    for (int at = Window.START + subband; at < Window.START + blocks * ROW; at += ROW) {
      float side = rows[at + subbands];
      rows[at + subbands] = rows[at] - side;
      rows[at] += side;
    }
  }

  private void round(FrameHeader header, short[] samples, int to) {
    int lanes = header.lanes();
    for (int block = 0; block < header.blocks(); block++) {
      for (int lane = 0; lane < lanes; lane++) {
        int sample =
            Float.floatToRawIntBits(audio[block * ROW + lane] + ROUNDER)
                - Float.floatToRawIntBits(ROUNDER);
        samples[to + block * lanes + lane] =
            (short) Math.max(Short.MIN_VALUE, Math.min(sample, Short.MAX_VALUE));
      }
    }
  }
}
