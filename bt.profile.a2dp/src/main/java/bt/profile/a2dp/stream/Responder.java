package bt.profile.a2dp.stream;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.ErrorCode;
import bt.profile.a2dp.avdtp.Message;
import bt.profile.a2dp.avdtp.Rejection;
import bt.profile.a2dp.avdtp.Signal;
import bt.profile.a2dp.stream.MediaStream.State;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Answers the peer's commands (AVDTP 1.3, 8.6 to 8.19). */
final class Responder {
  private static final byte[] NOTHING = {};

  private record LocalEndpoint(Role role, Codec codec) {
    int seid() {
      return codec.seid(role);
    }
  }

  private final Peer peer;
  private final Codecs codecs;
  private final Map<Role, StreamUser> users;
  private final Streams streams;
  private final Negotiation negotiation;

  Responder(
      Peer peer,
      Codecs codecs,
      Map<Role, StreamUser> users,
      Streams streams,
      Negotiation negotiation) {
    this.peer = peer;
    this.codecs = codecs;
    this.users = users;
    this.streams = streams;
    this.negotiation = negotiation;
  }

  /** Carries out the command and gives its answer. Only a bad Abort gets none (8.16.2). */
  Optional<Message> answer(Message command) {
    Signal signal = Signal.of(command.signal()).orElse(null);
    if (signal == null) {
      peer.context().count("rejected-commands");
      return Optional.of(command.reply(Message.Type.GENERAL_REJECT, NOTHING));
    }
    try {
      ByteWriter result = ByteWriter.bigEndian();
      carryOut(signal, ByteReader.bigEndian(command.parameters()), result);
      return Optional.of(command.reply(Message.Type.ACCEPT, result.toArray()));
    } catch (Rejection rejection) {
      peer.context().count("rejected-commands");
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
              .flatMap(local -> local.codec().capabilities(local.role()))
              .orElseThrow(() -> new Rejection(ErrorCode.BAD_ACP_SEID))
              .withDelayReporting(signal == Signal.GET_ALL_CAPABILITIES)
              .write(out);
      case SET_CONFIGURATION -> configure(in.u8() >> 2, in.u8() >> 2, in.rest());
      case GET_CONFIGURATION -> stream(in.u8() >> 2).capabilities().write(out);
      case RECONFIGURE -> reconfigure(in.u8() >> 2, in.rest());
      case OPEN -> open(stream(in.u8() >> 2));
      case START, SUSPEND -> {
        while (in.hasRemaining()) {
          startOrSuspend(in.u8() >> 2, signal == Signal.START);
        }
      }
      case CLOSE -> close(stream(in.u8() >> 2));
      case ABORT -> find(in.u8() >> 2, 0).ifPresent(stream -> stream.endedByPeer(State.ABORTING));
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
    for (LocalEndpoint local : offered()) {
      boolean inUse = streamAt(local.seid()).isPresent();
      new EndpointInfo(local.seid(), inUse, local.role() == Role.SINK).write(out);
    }
    // An accept must list at least one endpoint.
    require(out.size() > 0, ErrorCode.NOT_SUPPORTED_COMMAND);
  }

  private void configure(int seid, int remoteSeid, byte[] capabilities) throws Rejection {
    LocalEndpoint local = endpoint(seid).orElseThrow(() -> new Rejection(ErrorCode.BAD_ACP_SEID));
    require(!streams.has(local.role()), ErrorCode.SEP_IN_USE);
    if (negotiation.isConfiguring(local.role())) {
      // Accepting could make two streams, as the peer may accept ours too.
      negotiation.noteCollision();
      throw new Rejection(ErrorCode.SEP_IN_USE);
    }
    Codec codec = local.codec();
    Configuration accepted =
        codec.accept(Capabilities.readConfiguration(capabilities, Signal.SET_CONFIGURATION));
    streams.add(new Proposal(local.role(), codec.name(), seid, remoteSeid, accepted, null));
  }

  private void reconfigure(int seid, byte[] capabilities) throws Rejection {
    MediaStream stream = find(seid, 0).orElseThrow(() -> new Rejection(ErrorCode.SEP_NOT_IN_USE));
    require(stream.state() == State.OPEN, ErrorCode.BAD_STATE);
    Capabilities asked = Capabilities.readConfiguration(capabilities, Signal.RECONFIGURE);
    LocalEndpoint local =
        endpoint(seid)
            .orElseThrow(
                () -> new Rejection(Capabilities.MEDIA_CODEC, ErrorCode.NOT_SUPPORTED_CODEC_TYPE));
    stream.reconfigured(local.codec().accept(asked));
  }

  private void open(MediaStream stream) throws Rejection {
    require(stream.state() == State.CONFIGURED && !stream.origin().isOurs(), ErrorCode.BAD_STATE);
    stream.openedByPeer();
  }

  private void startOrSuspend(int seid, boolean start) throws Rejection {
    MediaStream stream =
        find(seid, seid << 2)
            .filter(found -> found.isConnected() && (found.state() == State.OPEN) == start)
            .orElseThrow(() -> new Rejection(seid << 2, ErrorCode.BAD_STATE));
    if (start) {
      stream.startedByPeer();
    } else {
      stream.suspendedByPeer();
    }
  }

  private void close(MediaStream stream) throws Rejection {
    State state = stream.state();
    require(state != State.CONFIGURED && state != State.ABORTING, ErrorCode.BAD_STATE);
    stream.endedByPeer(State.CLOSING);
  }

  private void takeDelay(MediaStream stream, int delay) throws Rejection {
    require(stream.role() == Role.SOURCE, ErrorCode.NOT_SUPPORTED_COMMAND);
    require(!stream.isEnding(), ErrorCode.BAD_STATE);
    stream.delayReported(delay);
  }

  /** One for each codec and each running role that this device may use. */
  private List<LocalEndpoint> offered() {
    return users.entrySet().stream()
        .filter(user -> user.getValue().refusal(peer.address()).isEmpty())
        .flatMap(
            user -> codecs.usable().stream().map(codec -> new LocalEndpoint(user.getKey(), codec)))
        .toList();
  }

  private Optional<LocalEndpoint> endpoint(int seid) {
    return offered().stream().filter(local -> local.seid() == seid).findFirst();
  }

  private Optional<MediaStream> streamAt(int seid) {
    return streams.find(stream -> stream.origin().localSeid() == seid);
  }

  private MediaStream stream(int seid) throws Rejection {
    return find(seid, 0).orElseThrow(() -> new Rejection(ErrorCode.BAD_STATE));
  }

  /** The endpoint's stream, or empty if it is idle. A stream can outlast its codec or role. */
  private Optional<MediaStream> find(int seid, int rejectSubject) throws Rejection {
    Optional<MediaStream> found = streamAt(seid);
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
