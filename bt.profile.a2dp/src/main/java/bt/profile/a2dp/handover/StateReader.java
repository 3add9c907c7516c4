package bt.profile.a2dp.handover;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteReader;
import bt.api.profile.Channel;
import bt.api.profile.Inheritance;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Reads what a {@link StateWriter} wrote. */
public final class StateReader {
  private final Inheritance inheritance;
  private final ByteReader in;

  public StateReader(Inheritance inheritance) {
    this.inheritance = inheritance;
    in = ByteReader.bigEndian(inheritance.state());
  }

  public static boolean reads(int version) {
    return version >= 1 && version <= StateWriter.VERSION;
  }

  public boolean flag() {
    return in.u8() != 0;
  }

  public int int32() {
    return (int) in.u32();
  }

  public long int64() {
    return in.u64();
  }

  public Address address() {
    return in.address();
  }

  public byte[] bytes() {
    return in.bytes(int32());
  }

  public List<byte[]> packets() {
    List<byte[]> packets = new ArrayList<>();
    for (int left = int32(); left > 0; left--) {
      packets.add(bytes());
    }
    return packets;
  }

  public String text() {
    return new String(bytes(), UTF_8);
  }

  public <E extends Enum<E>> E constant(Class<E> type) {
    return Enum.valueOf(type, text());
  }

  public <E extends Enum<E>> List<E> constants(Class<E> type) {
    List<E> constants = new ArrayList<>();
    for (int left = int32(); left > 0; left--) {
      constants.add(constant(type));
    }
    return constants;
  }

  public short[] samples() {
    byte[] bytes = bytes();
    short[] samples = new short[bytes.length / Short.BYTES];
    ByteBuffer.wrap(bytes).asShortBuffer().get(samples);
    return samples;
  }

  public PcmFormat format() {
    return new PcmFormat(int32(), int32());
  }

  public CodecPreference preference() {
    return new CodecPreference(
        Optional.of(text()).filter(name -> !name.isEmpty()), unlessZero(), unlessZero());
  }

  public Channel channel(Channel.Acceptor acceptor) {
    return inheritance.adopt(int32(), acceptor);
  }

  public void expectEnd() {
    in.expectEnd();
  }

  private OptionalInt unlessZero() {
    int value = int32();
    return value == 0 ? OptionalInt.empty() : OptionalInt.of(value);
  }
}
