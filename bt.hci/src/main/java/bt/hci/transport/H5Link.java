package bt.hci.transport;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One end of a three-wire link (Core 5.4, Vol 4, Part D). It has no thread: its owner gives it
 * frames, and asks it for those that are due.
 */
final class H5Link {
  static final Duration SET_UP_REPEAT = Duration.ofMillis(250);
  static final Duration WAKE_UP_REPEAT = Duration.ofMillis(50);

  /** How long a host goes on sending without an acknowledgement. */
  static final Duration PATIENCE = Duration.ofSeconds(5);

  private static final int WINDOW_BITS = 0x07;
  private static final int CRC_BIT = 0x10;

  /** The largest window and the CRC, but no software flow control; version 1.0 (8.8). */
  private static final int OFFER = WINDOW_BITS | CRC_BIT;

  /** What holds if the configuration field is left out. */
  private static final int BARE_CONFIGURATION = 1;

  enum Role {
    HOST,
    CONTROLLER
  }

  private enum State {
    UNINITIALIZED,
    INITIALIZED,
    ACTIVE
  }

  /** The link control messages (8 and 9), in the order in which waiting ones are sent. */
  private enum Message {
    SYNC_RESPONSE(0x027D),
    SYNC(0x017E),
    CONFIG_RESPONSE(0x047B),
    CONFIG(0x03FC),
    WOKEN(0x06F9),
    WAKEUP(0x05FA),
    SLEEP(0x0778);

    private final int code;

    Message(int code) {
      this.code = code;
    }
  }

  private final Role role;
  private final Duration resend;
  private final LongSupplier clock;
  private final Set<Message> due = EnumSet.noneOf(Message.class);
  private final Deque<HciPacket> unreliable = new ArrayDeque<>();
  private H5Window window;
  private State state = State.UNINITIALIZED;
  private int configuration = BARE_CONFIGURATION;
  private int expected;
  private boolean owesAck;
  private boolean peerSleeps;
  private boolean heardPeer;
  private long repeatAt;
  private long progressAt;

  H5Link(Role role, Duration resend, LongSupplier nanos) {
    this.role = role;
    this.resend = resend;
    this.clock = nanos;
    window = new H5Window(resend);
    repeatAt = nanos.getAsLong();
  }

  /** Packets wait until the link is set up. */
  void send(HciPacket packet) throws IOException {
    if (packet.bytes().length > H5Frame.LONGEST_PAYLOAD) {
      throw new IOException("H5 cannot carry a packet of " + packet.bytes().length + " bytes");
    }
    if (window.size() + unreliable.size() >= Wire.QUEUE_LIMIT) {
      throw new IOException("it has stopped reading");
    }
    if (window.size() == 0) {
      progressAt = clock.getAsLong();
    }
    if (packet.type() == HciPacket.Type.SYNCHRONOUS) {
      unreliable.add(packet);
    } else {
      window.add(packet);
    }
  }

  /** Gives the packet in the frame, if it holds the next one. */
  @Nullable HciPacket receive(H5Frame frame) throws IOException {
    if (frame.type() == H5Frame.LINK_CONTROL) {
      // Some peers leave these frames' acknowledgement at 0, so it is not read.
      control(ByteReader.bigEndian(frame.payload()));
      return null;
    }
    if (state != State.ACTIVE) {
      return null;
    }
    if (window.acknowledge(frame.ack(), clock.getAsLong())) {
      progressAt = clock.getAsLong();
    }
    if (frame.reliable()) {
      owesAck = true;
      peerSleeps = false;
      if (frame.sequence() != expected) {
        return null;
      }
      expected = (expected + 1) & H5Window.MASK;
    }
    return packetIn(frame);
  }

  /** The next frame to write, or null if there is none before {@link #nanosUntilDue}. */
  @Nullable H5Frame next() throws IOException {
    long now = clock.getAsLong();
    if (role == Role.HOST
        && state == State.ACTIVE
        && window.size() > 0
        && now - progressAt >= PATIENCE.toNanos()) {
      throw new IOException("it has acknowledged nothing for " + PATIENCE.toSeconds() + " s");
    }
    Message repeated = repeated();
    if (repeated != null && now - repeatAt >= 0) {
      due.add(repeated);
      repeatAt = now + (state == State.ACTIVE ? WAKE_UP_REPEAT : SET_UP_REPEAT).toNanos();
    }
    if (!due.isEmpty()) {
      Message first = due.iterator().next();
      due.remove(first);
      return controlFrame(first);
    }
    return state == State.ACTIVE && !peerSleeps ? nextData(now) : null;
  }

  long nanosUntilDue() {
    long now = clock.getAsLong();
    return repeated() != null ? repeatAt - now : window.nanosUntilResend(now);
  }

  /** The message that is sent until it is answered. */
  private @Nullable Message repeated() {
    return switch (state) {
      // A controller is silent until a host is there.
      case UNINITIALIZED -> role == Role.HOST || heardPeer ? Message.SYNC : null;
      case INITIALIZED -> Message.CONFIG;
      case ACTIVE ->
          peerSleeps && (window.size() > 0 || !unreliable.isEmpty()) ? Message.WAKEUP : null;
    };
  }

  private void control(ByteReader in) throws IOException {
    int code = in.remaining() < 2 ? 0 : in.u16();
    for (Message message : Message.values()) {
      if (message.code == code) {
        handle(message, in.hasRemaining() ? in.u8() : BARE_CONFIGURATION);
      }
    }
  }

  private void handle(Message message, int field) throws IOException {
    switch (message) {
      case SYNC -> synchronise();
      case SYNC_RESPONSE -> advance(State.UNINITIALIZED, State.INITIALIZED);
      case CONFIG -> {
        if (state != State.UNINITIALIZED) {
          agreeAs(Role.CONTROLLER, field);
          due.add(Message.CONFIG_RESPONSE);
        }
      }
      case CONFIG_RESPONSE -> {
        if (advance(State.INITIALIZED, State.ACTIVE)) {
          agreeAs(Role.HOST, field);
        }
      }
      case WAKEUP -> {
        peerSleeps = false;
        if (state == State.ACTIVE) {
          due.add(Message.WOKEN);
        }
      }
      case WOKEN -> peerSleeps = false;
      case SLEEP -> peerSleeps = state == State.ACTIVE;
    }
  }

  private void synchronise() throws IOException {
    if (state == State.ACTIVE) {
      if (role == Role.HOST) {
        throw new IOException("the controller has restarted");
      }
      startAfresh();
    }
    if (state == State.UNINITIALIZED && role == Role.HOST && !heardPeer) {
      // It may have missed ours while it started.
      due.add(Message.SYNC);
    }
    heardPeer = true;
    due.add(Message.SYNC_RESPONSE);
  }

  /** A new host has come, which must get nothing that was meant for the last. */
  private void startAfresh() {
    advance(State.ACTIVE, State.UNINITIALIZED);
    window = new H5Window(resend);
    unreliable.clear();
    due.clear();
    configuration = BARE_CONFIGURATION;
    expected = 0;
    owesAck = false;
    peerSleeps = false;
  }

  private boolean advance(State from, State to) {
    if (state != from) {
      return false;
    }
    state = to;
    due.remove(Message.SYNC);
    repeatAt = clock.getAsLong();
    progressAt = repeatAt;
    return true;
  }

  /** The host offers in its CONFIG, and the controller's response decides. */
  private void agreeAs(Role reader, int field) {
    if (role == reader) {
      configuration = Math.max(1, field & WINDOW_BITS) | (field & CRC_BIT);
    }
  }

  private H5Frame controlFrame(Message message) {
    ByteWriter payload = ByteWriter.bigEndian().u16(message.code);
    if (role == Role.HOST && message == Message.CONFIG) {
      payload.u8(OFFER);
    } else if (role == Role.CONTROLLER && message == Message.CONFIG_RESPONSE) {
      payload.u8(configuration);
    }
    return new H5Frame(0, expected, false, false, H5Frame.LINK_CONTROL, payload.toArray());
  }

  private @Nullable H5Frame nextData(long now) {
    if (!unreliable.isEmpty()) {
      return dataFrame(0, false, unreliable.remove());
    }
    H5Window.Numbered next = window.next(configuration & WINDOW_BITS, now);
    if (next != null) {
      return dataFrame(next.sequence(), true, next.packet());
    }
    if (!owesAck) {
      return null;
    }
    owesAck = false;
    return new H5Frame(0, expected, false, false, H5Frame.ACK, new byte[0]);
  }

  private H5Frame dataFrame(int sequence, boolean reliable, HciPacket packet) {
    owesAck = false;
    boolean checked = (configuration & CRC_BIT) != 0;
    return new H5Frame(
        sequence, expected, checked, reliable, packet.type().indicator(), packet.bytes());
  }

  private @Nullable HciPacket packetIn(H5Frame frame) {
    HciPacket.Type type = H4Header.typeOf(frame.type());
    byte[] bytes = frame.payload();
    return type != null
            && type != (role == Role.HOST ? HciPacket.Type.COMMAND : HciPacket.Type.EVENT)
            && bytes.length >= type.headerSize()
            && bytes.length == H4Header.packetSize(type, bytes)
        ? new HciPacket(type, bytes)
        : null;
  }
}
