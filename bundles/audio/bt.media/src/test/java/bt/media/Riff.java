package bt.media;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.testkit.Hex;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** Builds WAV files chunk by chunk, without the code under test. */
public final class Riff {
  private final ByteArrayOutputStream chunks = new ByteArrayOutputStream();

  public static Riff of(int tag, int channels, int rate, int bits) {
    return new Riff().chunk("fmt ", format(16, tag, channels, rate, bits));
  }

  public static Riff extensible(int tag, int channels, int bits, int speakers) {
    ByteBuffer format = format(40, 0xFFFE, channels, 48_000, bits);
    format.putShort((short) 22).putShort((short) bits).putInt(speakers).putShort((short) tag);
    format.put(Hex.bytes("0000 0000 1000 8000 00AA 0038 9B71"));
    return new Riff().chunk("fmt ", format);
  }

  /** 16-bit audio in which every sample of frame n is {@code first + n}. */
  public static Riff ramp(int channels, int rate, int first, int frames) {
    ByteBuffer data = ByteBuffer.allocate(frames * channels * 2);
    for (int i = 0; i < frames * channels; i++) {
      data.putShort(Short.reverseBytes((short) (first + i / channels)));
    }
    return of(1, channels, rate, 16).chunk("data", data.array());
  }

  private Riff chunk(String id, ByteBuffer filled) {
    byte[] body = new byte[filled.position()];
    filled.get(0, body);
    return chunk(id, body);
  }

  public Riff chunk(String id, byte[] body) {
    return chunk(id, body.length, Arrays.copyOf(body, body.length + body.length % 2));
  }

  public Riff chunk(String id, int claimedSize, byte[] body) {
    return raw(id.getBytes(UTF_8))
        .raw(ByteBuffer.allocate(4).putInt(Integer.reverseBytes(claimedSize)).array())
        .raw(body);
  }

  public Riff info(Charset charset, String... idsAndTexts) {
    Riff list = new Riff().raw("INFO".getBytes(UTF_8));
    for (int i = 0; i < idsAndTexts.length; i += 2) {
      list.chunk(idsAndTexts[i], (idsAndTexts[i + 1] + "\0").getBytes(charset));
    }
    return chunk("LIST", list.chunks.toByteArray());
  }

  public Riff raw(byte[] bytes) {
    chunks.writeBytes(bytes);
    return this;
  }

  public Path save(Path file) throws IOException {
    return Files.write(file, bytes());
  }

  public byte[] bytes() {
    Riff whole = new Riff().chunk("RIFF", chunks.size() + 4, "WAVE".getBytes(UTF_8));
    return whole.raw(chunks.toByteArray()).chunks.toByteArray();
  }

  private static ByteBuffer format(int size, int tag, int channels, int rate, int bits) {
    int block = channels * ((bits + 7) / 8);
    return buffer(size)
        .putShort((short) tag)
        .putShort((short) channels)
        .putInt(rate)
        .putInt(rate * block)
        .putShort((short) block)
        .putShort((short) bits);
  }

  private static ByteBuffer buffer(int size) {
    return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
  }
}
