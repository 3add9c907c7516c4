package bt.protocol.rfcomm;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.protocol.ChannelProvider.Listeners;
import bt.api.protocol.ChannelRequest;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The multiplexer: every DLC with one device, on one L2CAP channel (RFCOMM 1.2, 5.2). */
@Kept
final class Session implements Channel.Handler, Restorable {
  /** T1 and T2 (RFCOMM 1.2, 5.3). */
  static final Duration ANSWER_LIMIT = Duration.ofSeconds(20);

  /** How long a session outlives its last DLC. */
  private static final Duration IDLE_LIMIT = Duration.ofSeconds(5);

  /** Data waits while this many packets do, so that audio on the link is never far behind. */
  private static final int DATA_WINDOW = 4;

  private static final int BACKLOG_LIMIT = 256;

  private enum State {
    STARTING,
    OPEN,
    /** Our DISC is out. */
    CLOSING,
    CLOSED
  }

  final transient ProfileContext context;
  final transient Channel channel;

  /** Completes when the L2CAP channel is gone. */
  final transient CompletableFuture<Void> gone = new CompletableFuture<>();

  private final transient Listeners listeners;
  private final Alarm alarm;

  /** By DLCI, in the order of their turns to send. */
  private final KeptMap<Integer, Dlc> dlcs = new KeptMap<>(dlci -> new Dlc(this, dlci));

  /** Frames, never of data, that the channel's queue had no room for. */
  private final Deque<byte[]> backlog = new ArrayDeque<>();

  private State state = State.STARTING;
  private boolean initiator;
  private boolean stopped;

  /** Once one DLC has agreed on credits, later ones have them without a PN (RFCOMM 1.2, 6.5.1). */
  boolean creditBased;

  Session(ProfileContext context, Listeners listeners, Channel channel) {
    this.context = context;
    this.listeners = listeners;
    this.channel = channel;
    this.alarm = new Alarm(context.scheduler(), this::expired);
  }

  static BluetoothException timeout(String awaited) {
    return new BluetoothException(Reason.TIMEOUT, "the device gave no " + awaited + " in time");
  }

  void start(boolean initiator) {
    this.initiator = initiator;
    // Bulk data as CONTROL would starve audio, and a mix of the two would reorder frames.
    channel.setPriority(Channel.Priority.MEDIA);
    alarm.set(ANSWER_LIMIT);
    if (initiator) {
      send(Frame.of(0, Frame.SABM));
    }
  }

  boolean isUsable() {
    return state == State.STARTING || state == State.OPEN;
  }

  /** Opens a DLC to a server of the peer. */
  CompletableFuture<Void> open(ChannelRequest request) {
    if (!isUsable()) {
      return failedFuture(new SessionEnded("the session ended"));
    }
    int dlci = request.endpoint().place() << 1 | (initiator ? 0 : 1);
    Optional<Dlc> existing = find(dlci);
    if (existing.isPresent()) {
      return existing.get().afterClosing().thenCompose(unused -> open(request));
    }
    Dlc dlc = add(dlci);
    CompletableFuture<Void> opening = dlc.want(request);
    if (state == State.OPEN) {
      dlc.begin();
    }
    return opening;
  }

  @Override
  public void received(byte[] packet) {
    if (state == State.CLOSED) {
      return;
    }
    Frame frame = Frame.parse(packet);
    try {
      switch (frame.type()) {
        case Frame.SABM, Frame.UA, Frame.DM, Frame.DISC, Frame.UIH -> dispatch(frame);
        default -> throw new MalformedPacketException("a kind of frame that RFCOMM does not have");
      }
    } finally {
      pump();
    }
  }

  @Override
  public void writable() {
    pump();
  }

  @Override
  public void closed(String reason) {
    fail(new SessionEnded(reason));
    gone.complete(null);
  }

  @Override
  public void restored() {
    all().forEach(Dlc::resume);
    context.execute(this::pump);
  }

  /** Sends what is due, a frame from each DLC in turn, for as long as the channel has room. */
  void pump() {
    flush();
    dlcs.values().forEach(Dlc::tend);
    int idle = 0;
    while (state == State.OPEN && backlog.isEmpty() && idle < dlcs.size()) {
      if (channel.queued() >= DATA_WINDOW) {
        channel.requestWritable();
        return;
      }
      Dlc next = dlcs.values().iterator().next();
      dlcs.put(next.dlci, dlcs.remove(next.dlci));
      idle = next.sendNext(stopped) ? 0 : idle + 1;
    }
  }

  /** Ends the session in good order, though its connections fail with this cause. */
  void close(BluetoothException cause) {
    if (isUsable()) {
      state = State.CLOSING;
      all().forEach(dlc -> dlc.breakOff(cause));
      alarm.set(ANSWER_LIMIT);
      send(Frame.of(0, Frame.DISC));
    }
  }

  /** Ends the session at once. */
  void fail(BluetoothException cause) {
    shut();
    all().forEach(dlc -> dlc.drop(cause));
  }

  void send(Message message) {
    send(message.toFrame());
  }

  void send(Frame frame) {
    byte[] packet = frame.toBytes(initiator);
    if (packet.length > channel.mtu()) {
      // An echo of something that is longer than its sender can take.
      context.count("oversized");
    } else if (backlog.size() >= BACKLOG_LIMIT) {
      context.count("flooded");
      shut();
      // Later, as a DLC may be in the middle of a step.
      context.execute(
          () -> fail(new BluetoothException(Reason.FAILED, "the device takes nothing")));
    } else if (state != State.CLOSED) {
      backlog.add(packet);
      flush();
    }
  }

  int largestFrame() {
    return Math.min(Rfcomm.MTU, channel.mtu()) - Frame.OVERHEAD;
  }

  /** The initiator's servers have the odd DLCIs (RFCOMM 1.2, 5.4). */
  boolean isOurServer(int dlci) {
    return (dlci & 1) == (initiator ? 1 : 0);
  }

  private Optional<Dlc> find(int dlci) {
    return Optional.ofNullable(dlcs.get(dlci));
  }

  /** The DLC, which is made if the peer may open it. */
  private Optional<Dlc> findOrExpect(int dlci) {
    if (!dlcs.containsKey(dlci) && state == State.OPEN && isOurServer(dlci)) {
      listener(dlci).ifPresent(listener -> add(dlci).expect(listener));
    }
    return find(dlci);
  }

  /** The profile that would take this DLC from the peer now. */
  Optional<ChannelRequest> listener(int dlci) {
    return listeners.at(dlci >> 1, channel);
  }

  void remove(Dlc dlc) {
    if (dlcs.remove(dlc.dlci, dlc) && dlcs.isEmpty() && state == State.OPEN) {
      alarm.set(IDLE_LIMIT);
    }
  }

  Map<String, Object> dump() {
    return Map.of(
        "state",
        state.name(),
        "initiator",
        initiator,
        "ports",
        all().stream().map(Dlc::dump).toList());
  }

  /** A copy, since a DLC may remove itself. */
  private List<Dlc> all() {
    return List.copyOf(dlcs.values());
  }

  private void dispatch(Frame frame) {
    if (frame.dlci() == 0) {
      manage(frame);
      return;
    }
    Optional<Dlc> dlc =
        frame.type() == Frame.SABM ? findOrExpect(frame.dlci()) : find(frame.dlci());
    if (dlc.isPresent()) {
      dlc.get().received(frame);
    } else if (frame.type() != Frame.UA && frame.type() != Frame.DM) {
      send(Frame.of(frame.dlci(), Frame.DM));
    }
  }

  private void manage(Frame frame) {
    switch (frame.type()) {
      case Frame.SABM -> {
        send(Frame.of(0, isUsable() ? Frame.UA : Frame.DM));
        started();
      }
      case Frame.UA -> {
        if (state == State.CLOSING) {
          shut();
        } else if (initiator) {
          started();
        }
      }
      case Frame.DM -> fail(new BluetoothException(Reason.REFUSED, "the device refused RFCOMM"));
      case Frame.DISC -> {
        send(Frame.of(0, Frame.UA));
        shut();
        all().forEach(Dlc::endedByPeer);
      }
      default -> {
        if (state == State.OPEN) {
          control(frame.information());
        } else {
          context.count("unexpected");
        }
      }
    }
  }

  /** The control channel's messages (RFCOMM 1.2, 4.3). TS 07.10 lets a frame hold several. */
  private void control(byte[] information) {
    ByteReader in = ByteReader.littleEndian(information);
    while (in.hasRemaining()) {
      Message message = Message.parse(in);
      switch (message.type()) {
        case Message.PN -> negotiation(message);
        case Message.MSC -> modemStatus(message);
        case Message.NSC -> context.count("not-supported");
        default -> {
          if (message.isCommand()) {
            send(answer(message));
          }
        }
      }
    }
  }

  private void negotiation(Message message) {
    Negotiation terms = Negotiation.parse(message);
    if (terms.dlci() == 0) {
      // It has no terms, and a DM for it would end the session.
      context.count("unexpected");
    } else if (message.isCommand()) {
      findOrExpect(terms.dlci())
          .ifPresentOrElse(
              dlc -> dlc.negotiate(terms), () -> send(Frame.of(terms.dlci(), Frame.DM)));
    } else {
      find(terms.dlci()).ifPresent(dlc -> dlc.negotiated(terms));
    }
  }

  private void modemStatus(Message message) {
    ByteReader in = message.reader();
    int dlci = in.u8() >> 2;
    int signals = in.u8();
    if (message.isCommand()) {
      send(message.response(message.value()));
    }
    find(dlci).ifPresent(dlc -> dlc.modemStatus(message.isCommand(), signals));
  }

  private Message answer(Message command) {
    return switch (command.type()) {
      case Message.TEST -> command.response(command.value());
      case Message.FC_ON, Message.FC_OFF -> {
        stopped = command.type() == Message.FC_OFF;
        yield command.response(new byte[0]);
      }
      case Message.RLS -> command.response(command.reader().bytes(2));
      case Message.RPN ->
          findOrExpect(command.reader().u8() >> 2)
              .map(dlc -> dlc.settings)
              .orElseGet(PortSettings::new)
              .answer(command);
      default -> command.notSupported();
    };
  }

  private void started() {
    if (state == State.STARTING) {
      state = State.OPEN;
      if (dlcs.isEmpty()) {
        // The peer may ask its user, or pair anew, before its first DLC.
        alarm.set(Dlc.CONSENT_LIMIT);
      } else {
        alarm.cancel();
        all().forEach(Dlc::begin);
      }
    }
  }

  private Dlc add(int dlci) {
    if (state == State.OPEN) {
      alarm.cancel();
    }
    return dlcs.obtain(dlci);
  }

  private void flush() {
    while (!backlog.isEmpty() && channel.send(backlog.element())) {
      backlog.remove();
    }
    if (!backlog.isEmpty()) {
      channel.requestWritable();
    }
  }

  private void expired() {
    if (state == State.OPEN) {
      close(new SessionEnded("the session was idle"));
    } else {
      fail(timeout("answer on RFCOMM's control channel"));
    }
  }

  private void shut() {
    state = State.CLOSED;
    alarm.cancel();
    backlog.clear();
    channel.close();
  }
}
