package bt.codec.sbc.frame;

/** Encodes one stream, frame by frame, without allocating. */
public final class FrameEncoder {
  private static final int ROW = Window.ROW;
  private static final int MAX_SCALE_FACTOR = 15;

  private final Window window;
  private final BitAllocator allocator = new BitAllocator();
  private final FrameBits frame = new FrameBits();
  private final float[] rows = new float[Window.FRAME];
  private final int[] scaleFactors = new int[ROW];
  private final int[] bits = new int[ROW];
  private final float[] gains = new float[ROW];
  private final float[] middles = new float[ROW];
  private FrameHeader header;

  public FrameEncoder(FrameHeader header) {
    this.header = header;
    this.window = Window.analysis(header.subbands(), header.mode().channels());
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
    analyse(samples, from);
    for (int lane = 0; lane < header.lanes(); lane++) {
      scaleFactors[lane] = scaleFactorOf(lane);
    }
    int joined = header.mode() == ChannelMode.JOINT ? join() : 0;
    allocator.allocate(header, scaleFactors, bits);
    writeSideInformation(joined);
    writeSamples();
    frame.store(bytes, to, header.frameLength());
    bytes[to + FrameHeader.CRC_INDEX] = Crc.of(bytes, to, header.sideBits());
  }

  private void analyse(short[] samples, int from) {
    float[] input = window.input();
    int lanes = header.lanes();
    for (int block = 0; block < header.blocks(); block++) {
      for (int lane = 0; lane < lanes; lane++) {
        input[Window.START + block * ROW + lane] = samples[from + block * lanes + lane];
      }
    }
    window.apply(header.blocks(), rows);
    Dct.toSubbands(header, rows);
  }

  private int scaleFactorOf(int lane) {
    int peak = 0;
    for (int at = lane; at < header.blocks() * ROW; at += ROW) {
      peak = Math.max(peak, magnitude(rows[at]));
    }
    return scaleFactorFor(peak);
  }

  /** Codes subbands as mid and side where that makes them smaller, and returns their flags. */
  private int join() {
    int subbands = header.subbands();
    int end = header.blocks() * ROW;
    int joined = 0;
    for (int left = 0; left < subbands - 1; left++) {
      int midPeak = 0;
      int sidePeak = 0;
      for (int at = left; at < end; at += ROW) {
        midPeak = Math.max(midPeak, magnitude(0.5f * (rows[at] + rows[at + subbands])));
        sidePeak = Math.max(sidePeak, magnitude(0.5f * (rows[at] - rows[at + subbands])));
      }
      int mid = scaleFactorFor(midPeak);
      int side = scaleFactorFor(sidePeak);
      if (mid + side < scaleFactors[left] + scaleFactors[left + subbands]) {
        joined |= 1 << (subbands - 1 - left);
        scaleFactors[left] = mid;
        scaleFactors[left + subbands] = side;
        for (int at = left; at < end; at += ROW) {
          float right = rows[at + subbands];
          rows[at + subbands] = 0.5f * (rows[at] - right);
          rows[at] = 0.5f * (rows[at] + right);
        }
      }
    }
    return joined;
  }

  /** A sample's size as an int that sorts as the float does, since ints compare faster. */
  private static int magnitude(float sample) {
    return Float.floatToRawIntBits(sample) & Integer.MAX_VALUE;
  }

  /** The least factor for which the peak is below 2^(factor + 1). */
  private static int scaleFactorFor(int peak) {
    return Math.max(0, Math.min(Math.getExponent(Float.intBitsToFloat(peak)), MAX_SCALE_FACTOR));
  }

  private void writeSideInformation(int joined) {
    frame.clear();
    frame.write(FrameHeader.SYNCWORD & 0xFF, Byte.SIZE);
    frame.write(header.parameters(), Byte.SIZE);
    frame.write(header.bitpool(), Byte.SIZE);
    frame.write(0, Byte.SIZE); // The CRC is filled in last.
    frame.write(joined, header.joinBits());
    for (int lane = 0; lane < header.lanes(); lane++) {
      frame.write(scaleFactors[lane], FrameHeader.SCALE_FACTOR_BITS);
    }
  }

  private void writeSamples() {
    int lanes = header.lanes();
    for (int lane = 0; lane < lanes; lane++) {
      middles[lane] = 0.5f * ((1 << bits[lane]) - 1);
      gains[lane] = middles[lane] / (2 << scaleFactors[lane]);
    }
    for (int row = 0; row < header.blocks() * ROW; row += ROW) {
      for (int lane = 0; lane < lanes; lane += 2) {
        long pair = quantize(row, lane) << bits[lane + 1] | quantize(row, lane + 1);
        frame.write(pair, bits[lane] + bits[lane + 1]);
      }
    }
  }

  private long quantize(int row, int lane) {
    return (long) (rows[row + lane] * gains[lane] + middles[lane]);
  }
}
