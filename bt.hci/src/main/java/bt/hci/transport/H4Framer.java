package bt.hci.transport;

import bt.api.io.ByteWriter;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a stream of bytes into packets, and finds their borders again when they are lost (Core 5.4,
 * Vol 4, Part A). One thread gives it the bytes.
 */
final class H4Framer {
  /** No controller pauses this long inside a packet. */
  static final Duration SILENCE = Duration.ofMillis(200);

  private static final byte[] RESET = {0x03, 0x0C, 0x00};

  /** Reset's Command Complete with its indicator, but for the credits. */
  private static final long RESET_ANSWER = 0x04_0E_04_00_03_0C_00L;

  private static final long RESET_ANSWER_MASK = 0xFF_FF_FF_00_FF_FF_FFL;
  private static final int RESET_ANSWER_SIZE = 6;

  private final Set<HciPacket.Type> expected;
  private final boolean onUart;
  private final LongSupplier clock;
  private final Consumer<HciPacket> packets;
  private final Runnable dataLost;
  private volatile boolean resetting;
  private final AtomicBoolean resetRepeated = new AtomicBoolean();
  private long lastBytes;
  private long idleSince;
  private boolean carriesData;
  private int junk;
  private HciPacket.@Nullable Type type;
  private byte[] packet = new byte[0];
  private int filled;

  private H4Framer(
      Set<HciPacket.Type> expected,
      boolean onUart,
      LongSupplier clock,
      Consumer<HciPacket> packets,
      Runnable dataLost) {
    this.expected = expected;
    this.onUart = onUart;
    this.clock = clock;
    this.packets = packets;
    this.dataLost = dataLost;
  }

  /** For a stream that may pause anywhere, and loses nothing. */
  static H4Framer reliable(HciPacket.Type neverReceived, Consumer<HciPacket> packets) {
    return new H4Framer(
        EnumSet.complementOf(EnumSet.of(neverReceived)), false, () -> 0, packets, () -> {});
  }

  /**
   * For what a controller sends on a serial line.
   *
   * @param dataLost hears if framing is lost once a peer's data has come. Only a Reset mends that:
   *     buffers may be unaccounted for, and the peer's bytes could pass for events.
   */
  static H4Framer onUart(LongSupplier nanos, Consumer<HciPacket> packets, Runnable dataLost) {
    // The host sets up no other kind of link, and each kind is one more way to misread junk.
    return new H4Framer(
        EnumSet.of(HciPacket.Type.EVENT, HciPacket.Type.ACL), true, nanos, packets, dataLost);
  }

  static ByteBuffer frame(HciPacket packet) {
    return ByteBuffer.allocate(1 + packet.bytes().length)
        .put((byte) packet.type().indicator())
        .put(packet.bytes())
        .flip();
  }

  /** Hears, on any thread, what goes the other way. The answer to a Reset is found in any junk. */
  void sending(HciPacket sent) {
    if (sent.type() == HciPacket.Type.COMMAND && Arrays.equals(sent.bytes(), RESET)) {
      resetRepeated.set(resetting && onUart);
      resetting = true;
    }
  }

  /** Takes the next bytes. Those that cannot begin a packet are passed over. */
  void accept(ByteBuffer bytes) {
    if (resetRepeated.getAndSet(false)) {
      // What had begun is junk, or an answer that lost a byte and would end in the next one's
      // first.
      type = null;
    }
    // The silence alone proves nothing, as it may be our own thread that was held up.
    if (type != null && clock.getAsLong() - idleSince >= SILENCE.toNanos() && beginsPacket(bytes)) {
      type = null;
      framingLost();
    }
    while (bytes.hasRemaining()) {
      if (resetting) {
        seekResetAnswer(bytes.get());
      } else {
        cut(bytes);
      }
    }
    idleSince = clock.getAsLong();
  }

  private void seekResetAnswer(byte next) {
    lastBytes = lastBytes << Byte.SIZE | (next & 0xFF);
    if ((lastBytes & RESET_ANSWER_MASK) != RESET_ANSWER) {
      cut(ByteBuffer.wrap(new byte[] {next}));
      return;
    }
    byte[] answer = ByteWriter.bigEndian().u64(lastBytes).toArray();
    resetting = false;
    carriesData = false;
    type = null;
    deliver(
        HciPacket.Type.EVENT,
        Arrays.copyOfRange(answer, Long.BYTES - RESET_ANSWER_SIZE, Long.BYTES));
  }

  private void cut(ByteBuffer bytes) {
    if (type == null) {
      begin(bytes.get());
    } else {
      fill(type, bytes);
    }
  }

  private void begin(int indicator) {
    HciPacket.Type kind = H4Header.typeOf(indicator);
    if (kind != null && expected.contains(kind)) {
      type = kind;
      packet = new byte[kind.headerSize()];
      filled = 0;
    } else if (indicator != 0 && ++junk > 1) {
      // Broadcom's chips put zeros, and single other bytes, between packets.
      framingLost();
    }
  }

  private void fill(HciPacket.Type kind, ByteBuffer bytes) {
    int count = Math.min(bytes.remaining(), packet.length - filled);
    bytes.get(packet, filled, count);
    filled += count;
    if (filled == kind.headerSize()) {
      if (onUart && !H4Header.isPlausible(kind, packet)) {
        rejectHeader();
        return;
      }
      packet = Arrays.copyOf(packet, H4Header.packetSize(kind, packet));
    }
    if (filled == packet.length) {
      type = null;
      carriesData |= kind == HciPacket.Type.ACL;
      deliver(kind, packet);
    }
  }

  /** The indicator was a stray byte, so a real packet may begin inside its header. */
  private void rejectHeader() {
    ByteBuffer header = ByteBuffer.wrap(packet);
    type = null;
    framingLost();
    while (header.hasRemaining()) {
      cut(header);
    }
  }

  private void deliver(HciPacket.Type kind, byte[] bytes) {
    junk = 0;
    packets.accept(new HciPacket(kind, bytes));
  }

  private void framingLost() {
    if (carriesData && !resetting) {
      dataLost.run();
    }
  }

  private boolean beginsPacket(ByteBuffer bytes) {
    ByteBuffer ahead = bytes.duplicate();
    HciPacket.Type kind = ahead.hasRemaining() ? H4Header.typeOf(ahead.get()) : null;
    if (kind == null || !expected.contains(kind)) {
      return false;
    }
    if (ahead.remaining() < kind.headerSize()) {
      return true;
    }
    byte[] header = new byte[kind.headerSize()];
    ahead.get(header);
    return H4Header.isPlausible(kind, header);
  }
}
