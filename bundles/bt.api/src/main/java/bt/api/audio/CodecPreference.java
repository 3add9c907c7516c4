package bt.api.audio;

import java.util.Locale;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * What a device's stream should be. A part that is empty is left to the stack. Start from {@link
 * #NONE}.
 *
 * @param codec a codec's {@link AudioCodec#name name}
 * @param sampleRate frames a second
 * @param channels 1 or 2
 */
public record CodecPreference(
    Optional<String> codec, OptionalInt sampleRate, OptionalInt channels) {
  /** Leaves everything to the stack. */
  public static final CodecPreference NONE =
      new CodecPreference(Optional.empty(), OptionalInt.empty(), OptionalInt.empty());

  public CodecPreference {
    codec = codec.map(name -> name.strip().toLowerCase(Locale.ROOT));
    if (codec.filter(String::isEmpty).isPresent()) {
      throw new IllegalArgumentException("a codec's name cannot be empty");
    }
    if (sampleRate.orElse(1) < 1) {
      throw new IllegalArgumentException("there is no rate of " + sampleRate.getAsInt() + " Hz");
    }
    if (channels.orElse(1) < 1 || channels.orElse(1) > 2) {
      throw new IllegalArgumentException("audio has 1 or 2 channels, not " + channels.getAsInt());
    }
  }

  /** A copy that asks for this codec. */
  public CodecPreference withCodec(String name) {
    return new CodecPreference(Optional.of(name), sampleRate, channels);
  }

  /** A copy that asks for this rate. */
  public CodecPreference withSampleRate(int rate) {
    return new CodecPreference(codec, OptionalInt.of(rate), channels);
  }

  /** A copy that asks for this many channels. */
  public CodecPreference withChannels(int count) {
    return new CodecPreference(codec, sampleRate, OptionalInt.of(count));
  }

  /** Whether such a stream has all that is asked for. */
  public boolean isMetBy(String codecName, PcmFormat format) {
    return codec.map(codecName::equalsIgnoreCase).orElse(true)
        && sampleRate.orElse(format.sampleRate()) == format.sampleRate()
        && channels.orElse(format.channels()) == format.channels();
  }

  /** For people, such as "sbc at 48000 Hz in mono". */
  @Override
  public String toString() {
    String words = codec.orElse("any codec");
    if (sampleRate.isPresent()) {
      words += " at " + sampleRate.getAsInt() + " Hz";
    }
    if (channels.isPresent()) {
      words += channels.getAsInt() == 1 ? " in mono" : " in stereo";
    }
    return words;
  }
}
