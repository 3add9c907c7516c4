package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Reassembler;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A device's signalling channel: messages in and out, with one command of ours at a time. */
final class Signalling implements Channel.Handler {
  /**
   * A command that awaits its answer.
   *
   * @param stream the stream that it is about, or null if it is part of a {@link Negotiation} or a
   *     {@link CodecChange}
   */
  record Pending(int label, Signal signal, @Nullable MediaStream stream) {}

  final Channel channel;

  private final Session session;

  private final Reassembler reassembler = new Reassembler();
  private final Alarm deadline;
  private @Nullable Pending pending;
  private int nextLabel;
  private boolean closed;

  Signalling(Session session, Channel channel) {
    this.session = session;
    this.channel = channel;
    deadline = session.alarm(this::timedOut);
  }

  @Nullable Pending pending() {
    return pending;
  }

  void command(Signal signal, ByteWriter parameters, @Nullable MediaStream stream) {
    pending = new Pending(nextLabel, signal, stream);
    send(new Message(nextLabel, Message.Type.COMMAND, signal.id(), parameters.toArray()));
    nextLabel = (nextLabel + 1) & 0x0F;
    deadline.set(signal == Signal.ABORT ? Timeouts.RELEASE : Timeouts.ANSWER);
  }

  void close() {
    closed = true;
    deadline.clear();
    channel.close();
  }

  @Override
  public void received(byte[] packet) {
    Message message = closed ? null : reassembler.accept(packet).orElse(null);
    if (message == null) {
      return;
    }
    Pending asked = pending;
    if (message.type() == Message.Type.COMMAND) {
      session.commandCame();
      session.responder.answer(message).ifPresent(this::send);
    } else if (asked != null && answers(message, asked)) {
      pending = null;
      deadline.clear();
      if (session.codecChange.isAsking()) {
        session.codecChange.answered(asked.signal(), message);
      } else if (asked.stream() == null) {
        session.negotiation.answered(asked.signal(), message);
      } else if (asked.stream().state != MediaStream.State.IDLE) {
        session.initiator.answered(asked.stream(), asked.signal(), message);
      }
    } else {
      session.context.count("unexpected-answers");
    }
    session.settle();
  }

  @Override
  public void closed(String reason) {
    if (!closed) {
      session.signallingLost(reason);
      session.settle();
    }
  }

  void save(StateWriter out) {
    out.int32(nextLabel);
    reassembler.save(out);
    deadline.save(out);
    out.flag(pending != null);
    if (pending != null) {
      out.int32(pending.label()).constant(pending.signal());
      MediaStream stream = pending.stream();
      out.flag(stream != null);
      if (stream != null) {
        out.flag(stream.state == MediaStream.State.IDLE);
        if (stream.state == MediaStream.State.IDLE) {
          SavedStream.save(stream, out);
        } else {
          out.constant(stream.role);
        }
      }
    }
  }

  /** After the session's streams. */
  void restore(StateReader in) {
    nextLabel = in.int32();
    reassembler.restore(in);
    deadline.restore(in);
    if (in.flag()) {
      pending = new Pending(in.int32(), in.constant(Signal.class), in.flag() ? subject(in) : null);
    }
  }

  /** A command's stream may have ended, and another may have taken its role. */
  private MediaStream subject(StateReader in) {
    return in.flag()
        ? SavedStream.restore(session, in)
        : Objects.requireNonNull(session.streams.get(in.constant(Role.class)));
  }

  /**
   * By signal, because BlueZ 5.66 can give the wrong label. Only the General Reject of AVDTP 1.0,
   * which names no signal, goes by its label.
   */
  private static boolean answers(Message message, Pending asked) {
    return message.signal() == asked.signal().id()
        || (message.signal() == 0
            && message.type() != Message.Type.ACCEPT
            && message.label() == asked.label());
  }

  private void send(Message message) {
    for (byte[] packet : message.packets(channel.mtu())) {
      if (!channel.send(packet)) {
        session.context.count("unsent-signals");
        return;
      }
    }
  }

  private void timedOut() {
    Pending asked = Objects.requireNonNull(pending);
    pending = null;
    session.context.count("timeouts");
    BluetoothException failure =
        new BluetoothException(
            BluetoothException.Reason.TIMEOUT,
            session.peer + " did not answer AVDTP " + asked.signal());
    if (session.codecChange.isAsking()) {
      session.codecChange.timedOut(failure);
    } else if (asked.stream() == null) {
      session.negotiation.timedOut(failure);
    } else if (asked.stream().state != MediaStream.State.IDLE) {
      session.initiator.timedOut(asked.stream(), asked.signal(), failure);
    }
  }
}
