package bt.example.adpcm;

import bt.api.audio.AudioCodec;
import bt.api.io.ByteReader;

/** Reads what a {@link PayloadEncoder} wrote. */
record PayloadDecoder(int channels) implements AudioCodec.Decoder {
  @Override
  public short[] decode(byte[] payload) {
    ByteReader in = ByteReader.littleEndian(payload);
    Predictor first = Predictor.read(in);
    Predictor last = channels == 1 ? first : Predictor.read(in);
    short[] samples = new short[2 * in.remaining()];
    for (int i = 0; i < samples.length; i += 2) {
      int codes = in.u8();
      samples[i] = first.decode(codes >> 4);
      samples[i + 1] = last.decode(codes & 0x0F);
    }
    return samples;
  }
}
