package bt.itest.benchmark;

import bt.api.audio.AudioCodec;
import bt.codec.sbc.SbcCodec;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Scanner;

/**
 * Does the jobs of sbcenc and sbcdec through the codec's service, from a file to nowhere. For each
 * line "encode FILE" or "decode FILE" it prints the job's number, CPU nanoseconds and bytes made.
 */
final class SbcWorker {
  static final int AU_HEADER = 24;
  static final int FRAME_LENGTH = 119;

  /** The frames in a payload of the usual size. */
  static final int PAYLOAD_FRAMES = 5;

  private static final int MAX_PAYLOAD = 1 + PAYLOAD_FRAMES * FRAME_LENGTH;

  /** 44.1 kHz, joint stereo, 16 blocks, 8 subbands, loudness, bitpool 53. */
  private static final byte[] CONFIGURATION = {0x21, 0x15, 53, 53};

  private final AudioCodec codec = new SbcCodec();
  private final ByteBuffer in = ByteBuffer.allocateDirect(32_768);
  private final ByteBuffer out = ByteBuffer.allocateDirect(32_768);
  private final FileChannel nowhere;
  private long made;

  private SbcWorker(FileChannel nowhere) {
    this.nowhere = nowhere;
  }

  public static void main(String[] arguments) throws IOException {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    Scanner words = new Scanner(System.in, StandardCharsets.UTF_8);
    try (FileChannel nowhere = FileChannel.open(Path.of("/dev/null"), StandardOpenOption.WRITE)) {
      SbcWorker worker = new SbcWorker(nowhere);
      for (int number = 1; words.hasNext(); number++) {
        boolean encodes = words.next().equals("encode");
        Path file = Path.of(words.next());
        long before = threads.getCurrentThreadCpuTime();
        long made = worker.convert(encodes, file);
        System.out.println(
            number + " " + (threads.getCurrentThreadCpuTime() - before) + " " + made);
      }
    }
  }

  private long convert(boolean encodes, Path path) throws IOException {
    made = 0;
    in.clear().flip();
    try (FileChannel file = FileChannel.open(path)) {
      if (encodes) {
        encode(file.position(AU_HEADER));
      } else {
        decode(file);
      }
    }
    flush();
    return made;
  }

  private void encode(FileChannel file) throws IOException {
    AudioCodec.Encoder encoder = codec.encoder(CONFIGURATION, MAX_PAYLOAD, key -> Optional.empty());
    short[] samples = new short[2 * encoder.framesPerCall()];
    while (has(file, Short.BYTES * samples.length)) {
      in.asShortBuffer().get(samples);
      in.position(in.position() + Short.BYTES * samples.length);
      byte[] payload = encoder.encode(samples).get(0);
      room(payload.length).put(payload, 1, payload.length - 1);
    }
  }

  private void decode(FileChannel file) throws IOException {
    AudioCodec.Decoder decoder = codec.decoder(CONFIGURATION);
    byte[] payload = new byte[MAX_PAYLOAD];
    payload[0] = PAYLOAD_FRAMES;
    while (has(file, payload.length - 1)) {
      in.get(payload, 1, payload.length - 1);
      short[] samples = decoder.decode(payload);
      room(Short.BYTES * samples.length).asShortBuffer().put(samples);
      out.position(out.position() + Short.BYTES * samples.length);
    }
  }

  private boolean has(FileChannel file, int bytes) throws IOException {
    if (in.remaining() < bytes) {
      file.read(in.compact());
      in.flip();
    }
    return in.remaining() >= bytes;
  }

  private ByteBuffer room(int bytes) throws IOException {
    if (out.remaining() < bytes) {
      flush();
    }
    return out;
  }

  private void flush() throws IOException {
    made += nowhere.write(out.flip());
    out.clear();
  }
}
