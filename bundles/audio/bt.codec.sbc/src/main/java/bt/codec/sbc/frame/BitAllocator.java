package bt.codec.sbc.frame;

import java.util.Arrays;

/** Works out each subband's bits from the scale factors, as both ends must do alike. */
final class BitAllocator {
  static final int MAX_BITS = 16;

  /** The loudness offsets, by the code of the sample rate and then by subband. */
  private static final int[][] OFFSETS_4 = {
    {-1, 0, 0, 0}, {-2, 0, 0, 1}, {-2, 0, 0, 1}, {-2, 0, 0, 1}
  };

  private static final int[][] OFFSETS_8 = {
    {-2, 0, 0, 0, 0, 0, 0, 1},
    {-3, 0, 0, 0, 0, 0, 1, 2},
    {-4, 0, 0, 0, 0, 0, 1, 2},
    {-4, 0, 0, 0, 0, 0, 1, 2}
  };

  private static final int SILENT_NEED = -5;

  /** Added to every need, so that needs and the slices below them can index an array. */
  private static final int BIAS = 24;

  private final int[] needs = new int[Window.ROW];
  private final byte[] lanesWithNeed = new byte[BIAS + 2 * MAX_BITS];

  /** Fills {@code bits} for each lane. */
  void allocate(FrameHeader header, int[] scaleFactors, int[] bits) {
    int subbands = header.subbands();
    int[] offsets = (subbands == 4 ? OFFSETS_4 : OFFSETS_8)[header.rateCode()];
    boolean snr = header.allocation() == Allocation.SNR;
    int lanes = header.lanes();
    for (int lane = 0; lane < lanes; lane++) {
      int factor = scaleFactors[lane];
      needs[lane] = BIAS + (snr ? factor : loudnessNeed(factor, offsets[lane & (subbands - 1)]));
    }
    int count = header.mode().lanesPerPool(subbands);
    for (int first = 0; first < lanes; first += count) {
      share(header, first, count, bits);
    }
  }

  private static int loudnessNeed(int scaleFactor, int offset) {
    int loudness = scaleFactor - offset;
    return scaleFactor == 0 ? SILENT_NEED : Math.min(loudness, loudness >> 1);
  }

  /** Shares one bitpool among {@code count} lanes. */
  private void share(FrameHeader header, int first, int count, int[] bits) {
    int slice = lowestSlice(header.bitpool(), first, count);
    int spare = header.bitpool();
    for (int lane = first; lane < first + count; lane++) {
      int above = needs[lane] - slice;
      bits[lane] = above < 2 ? 0 : Math.min(above, MAX_BITS);
      spare -= bits[lane];
    }
    int subbands = header.subbands();
    for (int turn = 0; turn < count && spare > 0; turn++) {
      int lane = first + laneInTurn(turn, count, subbands);
      if (bits[lane] >= 2 && bits[lane] < MAX_BITS) {
        bits[lane]++;
        spare--;
      } else if (needs[lane] == slice + 1 && spare >= 2) {
        bits[lane] = 2;
        spare -= 2;
      }
    }
    for (int turn = 0; turn < count && spare > 0; turn++) {
      int lane = first + laneInTurn(turn, count, subbands);
      if (bits[lane] < MAX_BITS) {
        bits[lane]++;
        spare--;
      }
    }
  }

  /** Spare bits go to the low subbands first, and to the channels by turns if they share a pool. */
  private static int laneInTurn(int turn, int count, int subbands) {
    return count == subbands ? turn : (turn & 1) * subbands + (turn >> 1);
  }

  /**
   * How far down the needs can be served from the pool. One step down costs a bit for each lane
   * that has some but not all, and two for each lane that gets its first.
   */
  private int lowestSlice(int bitpool, int first, int count) {
    Arrays.fill(lanesWithNeed, (byte) 0);
    int slice = 0;
    for (int lane = first; lane < first + count; lane++) {
      lanesWithNeed[needs[lane]]++;
      slice = Math.max(slice, needs[lane]);
    }
    int spare = bitpool;
    int growing = 0;
    while (spare > 0) {
      int starting = lanesWithNeed[slice + 1];
      spare -= growing + 2 * starting;
      if (spare >= 0) {
        slice--;
        growing += starting - lanesWithNeed[slice + MAX_BITS];
      }
    }
    return slice;
  }
}
