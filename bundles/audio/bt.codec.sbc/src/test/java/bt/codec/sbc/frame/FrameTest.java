package bt.codec.sbc.frame;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.audio.PcmFormat;
import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FrameTest {
  private static final FrameHeader USUAL =
      new FrameHeader(44_100, ChannelMode.JOINT, 16, 8, Allocation.LOUDNESS, 53);

  private final Random random = new Random(7);

  /** A2DP's table of recommended parameters. */
  @ParameterizedTest
  @CsvSource({
    "44100, MONO, 19, 46, 127", "48000, MONO, 18, 44, 132",
    "44100, JOINT, 35, 83, 229", "48000, JOINT, 33, 79, 237",
    "44100, MONO, 31, 70, 193", "48000, MONO, 29, 66, 198",
    "44100, JOINT, 53, 119, 328", "48000, JOINT, 51, 115, 345"
  })
  void lengthsAndBitRatesAreTheSpecifications(
      int rate, ChannelMode mode, int bitpool, int length, int kilobits) {
    FrameHeader header = new FrameHeader(rate, mode, 16, 8, Allocation.LOUDNESS, bitpool);
    assertThat(header.frameLength()).isEqualTo(length);
    assertThat(Math.round(header.bitRate() / 1000.0)).isEqualTo(kilobits);
  }

  @ParameterizedTest
  @CsvSource({
    "44100, JOINT, 16, 8, LOUDNESS, 53, 9cbd35",
    "16000, MONO, 4, 4, SNR, 2, 9c0202",
    "32000, DUAL, 8, 8, LOUDNESS, 128, 9c5580",
    "48000, STEREO, 12, 8, SNR, 255, 9cebff"
  })
  void headersAreTheSpecifications(
      int rate, ChannelMode mode, int blocks, int bands, Allocation how, int bitpool, String hex) {
    FrameHeader header = new FrameHeader(rate, mode, blocks, bands, how, bitpool);
    byte[] frame = Streams.encode(header, new short[header.samples()]);
    assertThat(Hex.of(frame)).startsWith(hex);
    assertThat(FrameHeader.ofFrame(frame, 0, frame.length, USUAL)).isEqualTo(header);
  }

  @ParameterizedTest
  @CsvSource({"00, 01", "00, 41", "05, 81", "08, 81", "0d, 00"})
  void anIllegalBitpoolIsNoFrameWhateverItsCrc(String parameters, String bitpool) {
    byte[] frame = Arrays.copyOf(Hex.bytes("9c" + parameters + bitpool), 1024);
    for (int crc = 0; crc < 256; crc++) {
      frame[3] = (byte) crc;
      assertThat(FrameHeader.ofFrame(frame, 0, frame.length, null)).isNull();
    }
  }

  @Test
  void theCrcIsTheRemainderOfTheSpecificationsPolynomial() {
    for (FrameHeader header : Streams.everyMode()) {
      byte[] frame = randomFrame(header);
      BigInteger bits = new BigInteger(1, frame);
      int crc = 0x0F;
      for (int i = 8; i < 32 + header.sideBits(); i = i == 23 ? 32 : i + 1) {
        boolean feedback = bits.testBit(8 * frame.length - 1 - i) ^ (crc >= 0x80);
        crc = (crc << 1 & 0xFF) ^ (feedback ? 0x1D : 0);
      }
      assertThat(frame[3]).as("%s", header).isEqualTo((byte) crc);
    }
  }

  @Test
  void anyFlippedScaleFactorBitIsCaughtAndSoIsACutFrame() {
    byte[] frame = randomFrame(USUAL);
    for (int bit = 24; bit < 32 + USUAL.sideBits(); bit++) {
      byte[] damaged = frame.clone();
      damaged[bit / 8] ^= (byte) (0x80 >> bit % 8);
      assertThat(FrameHeader.ofFrame(damaged, 0, frame.length, USUAL)).isNull();
    }
    for (int length = 0; length < frame.length; length++) {
      assertThat(FrameHeader.ofFrame(Arrays.copyOf(frame, length), 0, length, USUAL)).isNull();
    }
  }

  @Test
  void theAllocationSpendsExactlyTheBitpool() {
    for (FrameHeader mode : Streams.everyMode()) {
      for (int bitpool = 2; bitpool <= Streams.maxBitpool(mode); bitpool++) {
        int[] factors = random.ints(mode.lanes(), 0, random.nextInt(1, 17)).toArray();
        int[] bits = new int[mode.lanes()];
        new BitAllocator().allocate(mode.withBitpool(bitpool), factors, bits);
        assertThat(IntStream.of(bits).allMatch(count -> count >= 0 && count <= 16)).isTrue();
        assertThat(IntStream.of(bits).sum()).isEqualTo(mode.withBitpool(bitpool).blockBits());
      }
    }
  }

  @Test
  void arbitraryFramesDecodeAsTheFormulasSay() {
    for (FrameHeader mode : Streams.everyMode()) {
      FrameHeader header = mode.withBitpool(random.nextInt(2, Streams.maxBitpool(mode) + 1));
      ByteArrayOutputStream stream = new ByteArrayOutputStream();
      for (int i = 0; i < 6; i++) {
        stream.writeBytes(randomFrame(header));
      }
      short[] exact = new PlainDecoder(header, stream.toByteArray()).decode();
      assertThat(Streams.largestDifference(Streams.decode(stream.toByteArray()), exact))
          .as("%s", header)
          .isLessThanOrEqualTo(1);
    }
  }

  @Test
  void everyModeIsNearlyTransparentAtItsHighestBitpool() {
    for (FrameHeader mode : Streams.everyMode()) {
      FrameHeader header = mode.withBitpool(Streams.maxBitpool(mode));
      short[] noise = Signal.NOISE.samples(header.format(), 768);
      short[] decoded = Streams.decode(Streams.encode(header, noise));
      assertThat(Streams.snr(header, noise, decoded)).as("%s", header).isGreaterThan(55);
    }
  }

  /** Full-scale samples with the signs of a subband's filter give its largest possible value. */
  @Test
  void theLoudestSubbandSamplesDoNotOverflow() {
    for (int subbands : FrameHeader.SUBBANDS) {
      FrameHeader header =
          new FrameHeader(48_000, ChannelMode.JOINT, 16, subbands, Allocation.SNR, 30 * subbands);
      for (int subband = 0; subband < subbands; subband++) {
        short[] audio = new short[2 * header.samples()];
        for (int age = 0; age < 10 * subbands; age++) {
          double angle =
              (subband + 0.5) * (age % (2 * subbands) - subbands / 2.0) * Math.PI / subbands;
          double weight = Window.proto(subbands, age) * Math.cos(angle);
          int at = 2 * (10 * subbands - 1 - age);
          audio[at] = (short) Math.copySign(Short.MAX_VALUE, weight);
          audio[at + 1] = (short) (subband % 2 == 0 ? audio[at] : -audio[at]);
        }
        short[] decoded = Streams.decode(Streams.encode(header, audio));
        assertThat(Streams.snr(header, audio, decoded)).as("%d", subband).isGreaterThan(55);
      }
    }
  }

  @Test
  void bitsReadBackFromAnyPosition() {
    FrameBits written = new FrameBits();
    FrameBits read = new FrameBits();
    byte[] bytes = new byte[FrameHeader.MAX_FRAME_LENGTH];
    for (int i = 0; i < 1000; i++) {
      int position = random.nextInt(8 * bytes.length - Long.SIZE + 1);
      long value = random.nextLong();
      written.clear();
      written.write(position, value);
      written.store(bytes, 0, bytes.length);
      assertThat(new BigInteger(1, bytes).bitCount()).isEqualTo(Long.bitCount(value));
      read.load(bytes, 0, bytes.length);
      assertThat(read.read(position)).isEqualTo(value);
    }
  }

  @Test
  void aChangeOfSubbandsOrChannelsStartsTheFiltersAfresh() {
    List<FrameHeader> headers =
        List.of(
            USUAL,
            new FrameHeader(44_100, ChannelMode.JOINT, 4, 4, Allocation.SNR, 40),
            USUAL,
            new FrameHeader(44_100, ChannelMode.MONO, 8, 8, Allocation.SNR, 20));
    FrameDecoder decoder = new FrameDecoder();
    for (FrameHeader header : headers) {
      byte[] frame = randomFrame(header);
      short[] samples = new short[header.samples()];
      decoder.decode(header, frame, 0, samples, 0);
      assertThat(samples).isEqualTo(Streams.decode(frame));
    }
  }

  @Test
  void silenceStaysSilent() {
    for (FrameHeader header : Streams.everyMode()) {
      assertThat(Streams.decode(Streams.encode(header, new short[768]))).containsOnly(0);
    }
  }

  @Test
  void codingAllocatesNothing() {
    var threads = (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    FrameEncoder encoder = new FrameEncoder(USUAL);
    FrameDecoder decoder = new FrameDecoder();
    short[] samples = Signal.MUSIC.samples(PcmFormat.CD, USUAL.pcmFrames());
    byte[] frame = Streams.encode(USUAL, samples);
    short[] decoded = Streams.decode(frame);
    int frames = 5000;
    long before = threads.getCurrentThreadAllocatedBytes();
    for (int i = 0; i < frames; i++) {
      encoder.encode(samples, 0, frame, 0);
      decoder.decode(FrameHeader.ofFrame(frame, 0, frame.length, USUAL), frame, 0, decoded, 0);
    }
    // The smallest object has 16 bytes.
    assertThat((threads.getCurrentThreadAllocatedBytes() - before) / frames).isLessThan(16);
  }

  private byte[] randomFrame(FrameHeader header) {
    byte[] frame = new byte[header.frameLength()];
    random.nextBytes(frame);
    frame[0] = FrameHeader.SYNCWORD;
    frame[1] = (byte) header.parameters();
    frame[2] = (byte) header.bitpool();
    frame[3] = Crc.of(frame, 0, header.sideBits());
    return frame;
  }
}
