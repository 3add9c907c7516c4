package bt.profile.a2dp.stream;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.ErrorCode;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Rejection;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.stream.Endpoints.Endpoint;
import bt.profile.a2dp.stream.MediaStream.State;
import java.util.List;
import java.util.Optional;

/** Answers the peer's commands (AVDTP 1.3, 8.6 to 8.19). */
final class Responder {
  private static final byte[] NOTHING = {};

  private final Session session;

  Responder(Session session) {
    this.session = session;
  }

  /** Carries out the command and gives its answer. Only a bad Abort gets none (8.16.2). */
  Optional<Message> answer(Message command) {
    Signal signal = Signal.of(command.signal()).orElse(null);
    if (signal == null) {
      session.context.count("rejected-commands");
      return Optional.of(command.reply(Message.Type.GENERAL_REJECT, NOTHING));
    }
    try {
      ByteWriter result = ByteWriter.bigEndian();
      carryOut(signal, ByteReader.bigEndian(command.parameters()), result);
      return Optional.of(command.reply(Message.Type.ACCEPT, result.toArray()));
    } catch (Rejection rejection) {
      session.context.count("rejected-commands");
      return signal == Signal.ABORT
          ? Optional.empty()
          : Optional.of(command.reply(Message.Type.REJECT, rejection.parameters(signal)));
    }
  }

  private void carryOut(Signal signal, ByteReader in, ByteWriter out) throws Rejection {
    require(hasRightLength(signal, in.remaining()), ErrorCode.BAD_LENGTH);
    switch (signal) {
      case DISCOVER -> discover(out);
      case GET_CAPABILITIES, GET_ALL_CAPABILITIES ->
          endpoint(in.u8() >> 2)
              .flatMap(Endpoint::capabilities)
              .orElseThrow(() -> new Rejection(ErrorCode.BAD_ACP_SEID))
              .withDelayReporting(signal == Signal.GET_ALL_CAPABILITIES)
              .write(out);
      case SET_CONFIGURATION -> configure(in.u8() >> 2, in.u8() >> 2, in.rest());
      case GET_CONFIGURATION -> stream(in.u8() >> 2).choice.configuration().write(out);
      case RECONFIGURE -> reconfigure(in.u8() >> 2, in.rest());
      case OPEN -> open(stream(in.u8() >> 2));
      case START, SUSPEND -> {
        while (in.hasRemaining()) {
          startOrSuspend(in.u8() >> 2, signal == Signal.START);
        }
      }
      case CLOSE -> close(stream(in.u8() >> 2));
      case ABORT -> find(in.u8() >> 2, 0).ifPresent(stream -> end(stream, State.ABORTING));
      case SECURITY_CONTROL -> {
        find(in.u8() >> 2, 0);
        throw new Rejection(ErrorCode.NOT_SUPPORTED_COMMAND);
      }
      case DELAY_REPORT -> takeDelay(stream(in.u8() >> 2), in.u16());
    }
  }

  private static boolean hasRightLength(Signal signal, int length) {
    return switch (signal) {
      case DISCOVER -> length == 0;
      case GET_CAPABILITIES, GET_ALL_CAPABILITIES, GET_CONFIGURATION, OPEN, CLOSE, ABORT ->
          length == 1;
      case RECONFIGURE, START, SUSPEND, SECURITY_CONTROL -> length >= 1;
      case SET_CONFIGURATION -> length >= 2;
      case DELAY_REPORT -> length == 3;
    };
  }

  private void discover(ByteWriter out) throws Rejection {
    for (Endpoint endpoint : offered()) {
      MediaStream stream = session.streams.get(endpoint.role());
      boolean inUse = stream != null && stream.localSeid == endpoint.seid();
      new EndpointInfo(endpoint.seid(), inUse, endpoint.role() == Role.SINK).write(out);
    }
    // An accept must list at least one endpoint.
    require(out.size() > 0, ErrorCode.NOT_SUPPORTED_COMMAND);
  }

  private void configure(int seid, int remoteSeid, byte[] capabilities) throws Rejection {
    Endpoint local = endpoint(seid).orElseThrow(() -> new Rejection(ErrorCode.BAD_ACP_SEID));
    require(!session.streams.containsKey(local.role()), ErrorCode.SEP_IN_USE);
    if (session.negotiation.isConfiguring(local.role())) {
      // Accepting could make two streams, as the peer may accept ours too.
      session.negotiation.noteCollision();
      throw new Rejection(ErrorCode.SEP_IN_USE);
    }
    Endpoints.Choice choice =
        local.accept(Capabilities.readConfiguration(capabilities, Signal.SET_CONFIGURATION));
    session.add(new MediaStream(session, local, remoteSeid, choice, false));
  }

  private void reconfigure(int seid, byte[] capabilities) throws Rejection {
    MediaStream stream = find(seid, 0).orElseThrow(() -> new Rejection(ErrorCode.SEP_NOT_IN_USE));
    require(stream.state == State.OPEN, ErrorCode.BAD_STATE);
    Capabilities configuration =
        Capabilities.readConfiguration(capabilities, Signal.RECONFIGURE)
            .withDelayReporting(stream.choice.configuration().delayReporting());
    stream.choice =
        endpoint(seid)
            .orElseThrow(
                () -> new Rejection(Capabilities.MEDIA_CODEC, ErrorCode.NOT_SUPPORTED_CODEC_TYPE))
            .accept(configuration);
    session.changed(stream);
  }

  private void open(MediaStream stream) throws Rejection {
    require(stream.state == State.CONFIGURED && !stream.ours, ErrorCode.BAD_STATE);
    stream.enter(stream.media == null ? State.OPENING : State.OPEN);
  }

  private void startOrSuspend(int seid, boolean start) throws Rejection {
    MediaStream stream =
        find(seid, seid << 2)
            .filter(found -> found.isConnected() && (found.state == State.OPEN) == start)
            .orElseThrow(() -> new Rejection(seid << 2, ErrorCode.BAD_STATE));
    stream.enter(start ? State.STREAMING : State.OPEN);
    if (!start && stream.playing) {
      // The sink has its reasons, such as a call: do not fight it.
      stream.alarm.set(Timeouts.RESTART);
    }
  }

  private void close(MediaStream stream) throws Rejection {
    require(
        stream.state != State.CONFIGURED && stream.state != State.ABORTING, ErrorCode.BAD_STATE);
    end(stream, State.CLOSING);
  }

  /** The end that asked closes the media channel; if it does not, we do. */
  private void end(MediaStream stream, State ending) {
    if (stream.media == null) {
      session.release(stream);
    } else if (stream.isEnding() && stream.alarm.isSet()) {
      // The time runs on, lest a peer hold the endpoint for ever by asking again.
      stream.state = ending;
    } else {
      stream.enter(ending);
      stream.alarm.set(Timeouts.RELEASE);
    }
  }

  private void takeDelay(MediaStream stream, int delay) throws Rejection {
    require(stream.role == Role.SOURCE, ErrorCode.NOT_SUPPORTED_COMMAND);
    require(!stream.isEnding(), ErrorCode.BAD_STATE);
    stream.delay = delay;
    session.changed(stream);
  }

  /** Our endpoints, of the roles that this device may use. */
  private List<Endpoint> offered() {
    return session.avdtp.roles.values().stream()
        .filter(running -> running.refusal(session.peer).isEmpty())
        .flatMap(running -> session.avdtp.endpoints.of(running.role).stream())
        .toList();
  }

  private Optional<Endpoint> endpoint(int seid) {
    return offered().stream().filter(endpoint -> endpoint.seid() == seid).findFirst();
  }

  private MediaStream stream(int seid) throws Rejection {
    return find(seid, 0).orElseThrow(() -> new Rejection(ErrorCode.BAD_STATE));
  }

  /** The endpoint's stream, or empty if it is idle. A stream can outlast its codec or role. */
  private Optional<MediaStream> find(int seid, int rejectSubject) throws Rejection {
    Optional<MediaStream> found =
        session.streams.values().stream().filter(stream -> stream.localSeid == seid).findFirst();
    if (found.isEmpty() && endpoint(seid).isEmpty()) {
      throw new Rejection(rejectSubject, ErrorCode.BAD_ACP_SEID);
    }
    return found;
  }

  private static void require(boolean condition, ErrorCode otherwise) throws Rejection {
    if (!condition) {
      throw new Rejection(otherwise);
    }
  }
}
