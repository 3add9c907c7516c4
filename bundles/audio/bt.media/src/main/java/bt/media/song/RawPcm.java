package bt.media.song;

import bt.api.audio.PcmFormat;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Signed 16-bit little-endian samples from a stream. Half a frame at the end is dropped. */
class RawPcm implements Song.Decoder {
  private final InputStream in;
  private final int channels;
  private byte[] bytes = new byte[0];

  RawPcm(InputStream in, PcmFormat format) {
    this.in = in;
    channels = format.channels();
  }

  @Override
  public int read(short[] samples, int frames) throws IOException {
    int frameBytes = channels * Short.BYTES;
    if (bytes.length < frames * frameBytes) {
      bytes = new byte[frames * frameBytes];
    }
    int got = in.readNBytes(bytes, 0, frames * frameBytes) / frameBytes;
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .asShortBuffer()
        .get(samples, 0, got * channels);
    return got;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
