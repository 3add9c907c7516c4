package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream.State;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Our commands about configured streams, and what follows from their answers. */
final class Initiator {
  private static final Logger LOG = System.getLogger(Initiator.class.getName());

  private final Session session;

  /** What our outstanding Reconfigure asks for. */
  private Endpoints.@Nullable Choice proposed;

  Initiator(Session session) {
    this.session = session;
  }

  static BluetoothException refusal(Address peer, Signal signal, Message answer) {
    return new BluetoothException(
        Reason.REFUSED, peer + " rejected AVDTP " + signal + ": " + answer.refusal());
  }

  /** Sends the stream's next command, if one is due. No command is outstanding. */
  void step(MediaStream stream, Signalling signalling) {
    ByteWriter parameters = EndpointInfo.addressedTo(stream.remoteSeid);
    Signal signal = next(stream, parameters);
    if (signal != null) {
      signalling.command(signal, parameters, stream);
    }
  }

  /** Ends the stream, whatever its state. */
  void abort(MediaStream stream) {
    stream.abortWanted = true;
    stream.enter(State.ABORTING);
  }

  void answered(MediaStream stream, Signal signal, Message answer) {
    if (answer.type() == Message.Type.ACCEPT) {
      accepted(stream, signal, answer);
    } else {
      refused(stream, signal, refusal(session.peer, signal, answer));
    }
  }

  void timedOut(MediaStream stream, Signal signal, BluetoothException failure) {
    switch (signal) {
      case ABORT -> session.release(stream);
      case DELAY_REPORT, GET_CAPABILITIES -> refused(stream, signal, failure);
      default -> fail(stream, failure);
    }
  }

  void alarmRang(MediaStream stream) {
    switch (stream.state) {
      case CONFIGURED -> fail(stream, late("did not open the stream that it configured"));
      case OPENING -> fail(stream, late("did not open the media channel"));
      // Suspend would overtake audio that still waits, and the sink would discard that.
      case STREAMING -> stream.lingered = stream.media().queued() == 0;
      case CLOSING, ABORTING -> session.release(stream);
      default -> {}
    }
  }

  void save(StateWriter out) {
    out.flag(proposed != null);
    if (proposed != null) {
      proposed.save(out);
    }
  }

  void restore(StateReader in) {
    proposed = in.flag() ? Endpoints.Choice.restore(in) : null;
    for (MediaStream stream : session.streams.values()) {
      if (stream.ours && stream.state == State.OPENING) {
        dialMedia(stream);
      }
    }
  }

  private @Nullable Signal next(MediaStream stream, ByteWriter parameters) {
    if (stream.closeWanted && !stream.isEnding()) {
      if (stream.isConnected()) {
        stream.enter(State.CLOSING);
        return Signal.CLOSE;
      }
      abort(stream);
    }
    if (stream.abortWanted) {
      stream.abortWanted = false;
      return Signal.ABORT;
    }
    if (stream.isEnding()) {
      return null;
    }
    if (stream.role == Role.SINK
        && stream.choice.configuration().delayReporting()
        && stream.delay != stream.reportedDelay
        && stream.state != State.OPENING) {
      stream.reportedDelay = stream.delay;
      parameters.u16(stream.delay);
      return Signal.DELAY_REPORT;
    }
    if (stream.state == State.CONFIGURED) {
      boolean otherIsOpening =
          session.streams.values().stream().anyMatch(other -> other.state == State.OPENING);
      return stream.ours && !otherIsOpening ? Signal.OPEN : null;
    }
    return stream.role == Role.SOURCE && stream.isConnected()
        ? nextAsSource(stream, parameters)
        : null;
  }

  private @Nullable Signal nextAsSource(MediaStream stream, ByteWriter parameters) {
    boolean changing = stream.wantedRate != 0 && stream.canChangeTo(stream.wantedRate);
    if (changing && stream.peerOffer == null) {
      return Signal.GET_CAPABILITIES;
    }
    if (stream.state == State.OPEN && changing) {
      proposed = stream.choiceFor(stream.wantedRate).orElseThrow();
      proposed.configuration().writeCodec(parameters);
      return Signal.RECONFIGURE;
    }
    if (stream.state == State.OPEN) {
      return stream.playing && !stream.alarm.isSet() ? Signal.START : null;
    }
    if (stream.playing || stream.suspendRefused) {
      return null;
    }
    if (stream.lingered) {
      stream.enter(State.SUSPENDING);
      return Signal.SUSPEND;
    }
    if (!stream.alarm.isSet()) {
      boolean lingers = stream.lingers && !changing && !stream.isHeld();
      stream.alarm.set(lingers ? stream.delay().plus(Timeouts.LINGER) : stream.delay());
    }
    return null;
  }

  // Where the peer's own command crossed ours, the stream has already left the expected state.
  private void accepted(MediaStream stream, Signal signal, Message answer) {
    switch (signal) {
      case OPEN -> {
        if (stream.state == State.CONFIGURED) {
          openMedia(stream);
        }
      }
      case START -> {
        stream.startRefused = false;
        if (stream.state == State.OPEN) {
          stream.enter(State.STREAMING);
        }
      }
      case SUSPEND -> {
        if (stream.state == State.SUSPENDING) {
          stream.enter(State.OPEN);
        }
      }
      case GET_CAPABILITIES -> {
        stream.peerOffer = Capabilities.readOffer(answer.parameters()).orElse(null);
        stream.reconfigurable = stream.peerOffer != null;
        session.changed(stream);
      }
      case RECONFIGURE -> {
        stream.choice = Objects.requireNonNull(proposed);
        session.changed(stream);
      }
      case CLOSE, ABORT -> session.release(stream);
      default -> {}
    }
  }

  private void refused(MediaStream stream, Signal signal, BluetoothException failure) {
    switch (signal) {
      case START -> {
        if (stream.state == State.OPEN) {
          LOG.log(stream.startRefused ? Level.DEBUG : Level.WARNING, failure.getMessage());
          stream.startRefused = true;
          stream.alarm.set(Timeouts.RESTART);
        }
      }
      case SUSPEND -> {
        if (stream.state == State.SUSPENDING) {
          LOG.log(Level.INFO, failure.getMessage());
          stream.suspendRefused = true;
          stream.reconfigurable = false;
          stream.enter(State.STREAMING);
        }
      }
      case GET_CAPABILITIES, RECONFIGURE -> {
        LOG.log(Level.INFO, failure.getMessage() + "; the audio is resampled instead");
        stream.reconfigurable = false;
        session.changed(stream);
      }
      case DELAY_REPORT -> LOG.log(Level.DEBUG, failure.getMessage());
      case ABORT -> session.release(stream);
      default -> fail(stream, failure);
    }
  }

  private void openMedia(MediaStream stream) {
    stream.enter(State.OPENING);
    dialMedia(stream);
  }

  private void dialMedia(MediaStream stream) {
    session
        .context
        .connect(
            session.peer,
            Avdtp.PSM,
            Avdtp.MTU,
            channel -> MediaHandler.attach(session, stream, channel))
        .whenCompleteAsync((channel, failure) -> mediaDialled(stream, failure), session.context);
  }

  private void mediaDialled(MediaStream stream, @Nullable Throwable failure) {
    if (failure != null && stream.state == State.OPENING) {
      fail(stream, BluetoothException.from(failure));
      session.settle();
    }
  }

  private void fail(MediaStream stream, BluetoothException failure) {
    session.negotiation.noteFailure(stream.role, failure);
    abort(stream);
  }

  private BluetoothException late(String what) {
    return new BluetoothException(Reason.TIMEOUT, session.peer + " " + what);
  }
}
