package bt.profile.a2dp.source;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.audio.CodecPreference;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** Each device's stored codec preference. */
final class Preferences {
  private static final String KEY = "codec";

  /** Then the rate in four bytes, the channels in one, and the codec's name. Zero or none: any. */
  private static final int FORMAT = 1;

  private final ProfileContext context;

  Preferences(ProfileContext context) {
    this.context = context;
  }

  /** A value that is damaged or of a later format counts as none, and is left as it is. */
  CodecPreference of(Address device) {
    try {
      return context.storage(device).get(KEY).map(Preferences::read).orElse(CodecPreference.NONE);
    } catch (MalformedPacketException | IllegalArgumentException unreadable) {
      return CodecPreference.NONE;
    }
  }

  CompletableFuture<Void> put(Address device, CodecPreference preference) {
    if (preference.equals(CodecPreference.NONE)) {
      return context.storage(device).remove(KEY);
    }
    ByteWriter out = ByteWriter.bigEndian().u8(FORMAT);
    out.u32(preference.sampleRate().orElse(0)).u8(preference.channels().orElse(0));
    out.bytes(preference.codec().orElse("").getBytes(UTF_8));
    return context.storage(device).put(KEY, out.toArray());
  }

  private static CodecPreference read(byte[] value) {
    ByteReader in = ByteReader.bigEndian(value);
    if (in.u8() != FORMAT) {
      return CodecPreference.NONE;
    }
    OptionalInt rate = unlessZero((int) in.u32());
    OptionalInt channels = unlessZero(in.u8());
    Optional<String> codec = Optional.of(new String(in.rest(), UTF_8));
    return new CodecPreference(codec.filter(name -> !name.isEmpty()), rate, channels);
  }

  private static OptionalInt unlessZero(int value) {
    return value == 0 ? OptionalInt.empty() : OptionalInt.of(value);
  }
}
