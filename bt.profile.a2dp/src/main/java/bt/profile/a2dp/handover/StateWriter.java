package bt.profile.a2dp.handover;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/**
 * Writes a handover. Each class has a {@code save} and, beside it, a {@code restore} that reads the
 * same fields in the same order. To change any, raise {@link #VERSION} and keep reading the older.
 */
public final class StateWriter {
  public static final int VERSION = 1;

  private final ByteWriter out = ByteWriter.bigEndian();
  private final List<Channel> channels = new ArrayList<>();

  public StateWriter flag(boolean value) {
    out.u8(value ? 1 : 0);
    return this;
  }

  public StateWriter int32(int value) {
    out.u32(value);
    return this;
  }

  public StateWriter int64(long value) {
    out.u64(value);
    return this;
  }

  public StateWriter address(Address address) {
    out.address(address);
    return this;
  }

  public StateWriter bytes(byte[] bytes) {
    out.u32(bytes.length).bytes(bytes);
    return this;
  }

  public StateWriter packets(Collection<byte[]> packets) {
    int32(packets.size());
    for (byte[] packet : packets) {
      bytes(packet);
    }
    return this;
  }

  public StateWriter text(String text) {
    return bytes(text.getBytes(UTF_8));
  }

  /** By its name, so that the constants can be reordered. */
  public StateWriter constant(Enum<?> constant) {
    return text(constant.name());
  }

  public StateWriter constants(Collection<? extends Enum<?>> constants) {
    int32(constants.size());
    for (Enum<?> constant : constants) {
      constant(constant);
    }
    return this;
  }

  public StateWriter samples(short[] samples, int count) {
    ByteBuffer bytes = ByteBuffer.allocate(Short.BYTES * count);
    bytes.asShortBuffer().put(samples, 0, count);
    return bytes(bytes.array());
  }

  public StateWriter format(PcmFormat format) {
    return int32(format.sampleRate()).int32(format.channels());
  }

  public StateWriter preference(CodecPreference preference) {
    text(preference.codec().orElse(""));
    return int32(preference.sampleRate().orElse(0)).int32(preference.channels().orElse(0));
  }

  /** Keeps the channel open. */
  public StateWriter channel(Channel channel) {
    channels.add(channel);
    return int32(channels.size() - 1);
  }

  public Handover toHandover() {
    return new Handover(VERSION, out.toArray(), channels);
  }
}
