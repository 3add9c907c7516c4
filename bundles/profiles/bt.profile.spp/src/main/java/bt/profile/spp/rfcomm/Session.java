package bt.profile.spp.rfcomm;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.serial.SerialConnection;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The multiplexer: every DLC with one device, on one L2CAP channel (RFCOMM 1.2, 5.2). */
final class Session implements Channel.Handler {
  /** T1 and T2 (RFCOMM 1.2, 5.3). */
  static final Duration ANSWER_LIMIT = Duration.ofSeconds(20);

  /** How long a session outlives its last DLC. */
  private static final Duration IDLE_LIMIT = Duration.ofSeconds(5);

  /** Data waits while this many packets do, so that audio on the link is never far behind. */
  private static final int DATA_WINDOW = 4;

  private static final int BACKLOG_LIMIT = 256;

  /** A handover holds these names. */
  private enum State {
    STARTING,
    OPEN,
    /** Our DISC is out. */
    CLOSING,
    CLOSED
  }

  final ProfileContext context;
  final Host host;
  final Channel channel;

  /** Completes when the L2CAP channel is gone. */
  final CompletableFuture<Void> gone = new CompletableFuture<>();

  private final boolean initiator;
  private final Control control = new Control(this);
  private final Alarm alarm;

  /** In the order of their turns to send. */
  private final Deque<Dlc> dlcs = new ArrayDeque<>();

  /** Frames, never of data, that the channel's queue had no room for. */
  private final Deque<byte[]> backlog = new ArrayDeque<>();

  private State state = State.STARTING;
  private boolean stopped;
  private boolean creditBased;

  Session(ProfileContext context, Host host, Channel channel, boolean initiator) {
    this.context = context;
    this.host = host;
    this.channel = channel;
    this.initiator = initiator;
    this.alarm = new Alarm(context.scheduler(), this::expired);
  }

  static BluetoothException timeout(String awaited) {
    return new BluetoothException(Reason.TIMEOUT, "the device gave no " + awaited + " in time");
  }

  void start() {
    // Bulk data as CONTROL would starve audio, and a mix of the two would reorder frames.
    channel.setPriority(Channel.Priority.MEDIA);
    alarm.set(ANSWER_LIMIT);
    if (initiator) {
      send(Frame.of(0, Frame.SABM));
    }
  }

  Address device() {
    return channel.peer();
  }

  boolean isUsable() {
    return state == State.STARTING || state == State.OPEN;
  }

  /** Opens a DLC to a server of the peer. */
  CompletableFuture<SerialConnection> open(int serverChannel) {
    int dlci = serverChannel << 1 | (initiator ? 0 : 1);
    Optional<Dlc> existing = find(dlci);
    if (existing.isPresent()) {
      return existing.get().afterClosing().thenCompose(unused -> reopen(serverChannel));
    }
    Dlc dlc = add(dlci);
    CompletableFuture<SerialConnection> opening = dlc.want();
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

  /** Sends what is due, a frame from each DLC in turn, for as long as the channel has room. */
  void pump() {
    while (!backlog.isEmpty() && channel.send(backlog.element())) {
      backlog.remove();
    }
    dlcs.forEach(Dlc::lingerIfClosed);
    int idle = 0;
    while (state == State.OPEN && backlog.isEmpty() && idle < dlcs.size()) {
      if (channel.queued() >= DATA_WINDOW) {
        channel.requestWritable();
        return;
      }
      Dlc next = dlcs.remove();
      dlcs.add(next);
      idle = next.sendNext(stopped) ? 0 : idle + 1;
    }
    awaitRoomForBacklog();
  }

  /** Ends the session in good order, though its connections fail with this cause. */
  void close(BluetoothException cause) {
    if (isUsable()) {
      state = State.CLOSING;
      List.copyOf(dlcs).forEach(dlc -> dlc.drop(cause));
      alarm.set(ANSWER_LIMIT);
      send(Frame.of(0, Frame.DISC));
    }
  }

  /** Ends the session at once. */
  void fail(BluetoothException cause) {
    shut();
    List.copyOf(dlcs).forEach(dlc -> dlc.drop(cause));
  }

  void send(Message message) {
    send(message.toFrame());
  }

  void send(Frame frame) {
    byte[] packet = frame.toBytes(initiator);
    if (packet.length > channel.mtu()) {
      // An echo of something that is longer than its sender can take.
      context.count("oversized");
    } else if (state != State.CLOSED && !(backlog.isEmpty() && channel.send(packet))) {
      if (backlog.size() < BACKLOG_LIMIT) {
        backlog.add(packet);
        awaitRoomForBacklog();
      } else {
        context.count("flooded");
        shut();
        // Later, as a DLC may be in the middle of a step.
        context.execute(
            () -> fail(new BluetoothException(Reason.FAILED, "the device takes nothing")));
      }
    }
  }

  int largestFrame() {
    return Math.min(Rfcomm.MTU, channel.mtu()) - Frame.OVERHEAD;
  }

  /** The initiator's servers have the odd DLCIs (RFCOMM 1.2, 5.4). */
  boolean isOurServer(int dlci) {
    return (dlci & 1) == (initiator ? 1 : 0);
  }

  /** Once one DLC has agreed on credits, later ones have them without a PN (RFCOMM 1.2, 6.5.1). */
  void useCredits() {
    creditBased = true;
  }

  boolean isCreditBased() {
    return creditBased;
  }

  void setStopped(boolean stopped) {
    this.stopped = stopped;
  }

  Optional<Dlc> find(int dlci) {
    return dlcs.stream().filter(dlc -> dlc.dlci == dlci).findAny();
  }

  /** The DLC, which is made if the peer may open it. */
  Optional<Dlc> findOrExpect(int dlci) {
    Optional<Dlc> known = find(dlci);
    if (known.isPresent()
        || state != State.OPEN
        || !isOurServer(dlci)
        || !host.accepts(dlci >> 1)) {
      return known;
    }
    Dlc dlc = add(dlci);
    dlc.expect();
    return Optional.of(dlc);
  }

  void remove(Dlc dlc) {
    if (dlcs.remove(dlc) && dlcs.isEmpty() && state == State.OPEN) {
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
        dlcs.stream().map(Dlc::dump).toList());
  }

  void save(ByteWriter out) {
    out.u8(initiator ? 1 : 0).u8(stopped ? 1 : 0).u8(creditBased ? 1 : 0);
    Saved.write(out, state.name());
    alarm.save(out);
    out.u16(backlog.size());
    backlog.forEach(packet -> Saved.write(out, packet));
    out.u8(dlcs.size());
    dlcs.forEach(dlc -> dlc.save(out.u8(dlc.dlci)));
  }

  static Session restore(ProfileContext context, Host host, Channel channel, ByteReader in) {
    Session session = new Session(context, host, channel, in.u8() != 0);
    session.stopped = in.u8() != 0;
    session.creditBased = in.u8() != 0;
    session.state = State.valueOf(Saved.text(in));
    session.alarm.restore(in);
    for (int left = in.u16(); left > 0; left--) {
      session.backlog.add(Saved.bytes(in));
    }
    for (int left = in.u8(); left > 0; left--) {
      Dlc dlc = new Dlc(session, in.u8());
      session.dlcs.add(dlc);
      dlc.restore(in);
    }
    List.copyOf(session.dlcs).forEach(Dlc::resume);
    return session;
  }

  private CompletableFuture<SerialConnection> reopen(int serverChannel) {
    return isUsable() ? open(serverChannel) : failedFuture(new SessionEnded("the session ended"));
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
        List.copyOf(dlcs).forEach(Dlc::endedByPeer);
      }
      default -> {
        if (state == State.OPEN) {
          control.received(frame.information());
        } else {
          context.count("unexpected");
        }
      }
    }
  }

  private void started() {
    if (state == State.STARTING) {
      state = State.OPEN;
      if (dlcs.isEmpty()) {
        // The peer may ask its user, or pair anew, before its first DLC.
        alarm.set(Dlc.CONSENT_LIMIT);
      } else {
        alarm.cancel();
        dlcs.forEach(Dlc::begin);
      }
    }
  }

  private Dlc add(int dlci) {
    if (state == State.OPEN) {
      alarm.cancel();
    }
    Dlc dlc = new Dlc(this, dlci);
    dlcs.add(dlc);
    return dlc;
  }

  private void awaitRoomForBacklog() {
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
