package bt.example.adpcm;

import bt.api.audio.AudioCodec;
import bt.api.io.ByteWriter;
import java.util.List;
import java.util.stream.Stream;

/**
 * A payload is each channel's predictor, then two samples in a byte, the first in the high half. It
 * stands alone, so a lost one costs only its own audio.
 */
final class PayloadEncoder implements AudioCodec.Encoder {
  private final List<Predictor> channels;
  private final int frames;

  PayloadEncoder(int channelCount, int maxPayload) {
    channels = Stream.generate(Predictor::new).limit(channelCount).toList();
    frames = 2 * (maxPayload - channelCount * Predictor.SIZE) / channelCount;
  }

  @Override
  public int framesPerCall() {
    return frames;
  }

  @Override
  public List<byte[]> encode(short[] samples) {
    ByteWriter out = ByteWriter.littleEndian();
    channels.forEach(channel -> channel.write(out));
    Predictor first = channels.get(0);
    Predictor last = channels.get(channels.size() - 1);
    for (int i = 0; i < samples.length; i += 2) {
      out.u8(first.encode(samples[i]) << 4 | last.encode(samples[i + 1]));
    }
    return List.of(out.toArray());
  }
}
