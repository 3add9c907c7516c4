package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.audio.AudioCodec;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** What the two roles share on one adapter: the PSM, the codecs and a session for each device. */
final class Avdtp implements RunningProfile {
  static final int PSM = 0x19;
  static final UUID PROTOCOL = Uuids.of(0x0019);
  static final int VERSION = 0x0103;

  /** What fills one 3-DH5 baseband packet after the L2CAP header. */
  static final int MTU = 1017;

  final ProfileContext context;
  final Endpoints endpoints;
  final Map<Role, RunningRole> roles = new EnumMap<>(Role.class);
  private final Map<Address, Session> sessions = new LinkedHashMap<>();

  Avdtp(ProfileContext context) {
    this.context = context;
    endpoints =
        new Endpoints(
            context.track(AudioCodec.class, this::codecsChanged), context.adapter().settings());
    context.listen(PSM, MTU, channel -> session(channel.peer()).incoming(channel));
  }

  void add(Role role, RunningRole running) {
    roles.put(role, running);
    offer(role);
  }

  void remove(Role role) {
    roles.remove(role);
    List.copyOf(sessions.values()).forEach(session -> session.disconnect(role));
  }

  CompletableFuture<Void> connect(Address device, Role role) {
    if (endpoints.of(role).isEmpty()) {
      return failedFuture(
          new BluetoothException(
              BluetoothException.Reason.NOT_READY,
              "no audio codec is installed: install the bundle bt.codec.sbc"));
    }
    return session(device).connect(role);
  }

  CompletableFuture<Void> disconnect(Address device, Role role) {
    Session session = sessions.get(device);
    return session == null ? completedFuture(null) : session.disconnect(role);
  }

  /** For a device that is connected to our source. */
  CodecChange codecChange(Address device) {
    return Objects.requireNonNull(sessions.get(device)).codecChange;
  }

  void forget(Session session) {
    sessions.remove(session.peer, session);
  }

  @Override
  public void stop() {
    List.copyOf(sessions.values()).forEach(Session::hangUp);
  }

  @Override
  public boolean isReadyToHandOver() {
    return sessions.values().stream().noneMatch(Session::isBusy);
  }

  @Override
  public Optional<Handover> handOver() {
    StateWriter out = new StateWriter().constants(roles.keySet());
    endpoints.save(out);
    out.int32(sessions.size());
    for (Session session : sessions.values()) {
      session.save(out.address(session.peer));
    }
    return Optional.of(out.toHandover());
  }

  @Override
  public boolean readsHandover(int version) {
    return StateReader.reads(version);
  }

  @Override
  public void takeOver(Inheritance inheritance) {
    StateReader in = new StateReader(inheritance);
    List<Role> before = in.constants(Role.class);
    endpoints.restore(in);
    for (int left = in.int32(); left > 0; left--) {
      session(in.address()).restore(in);
    }
    in.expectEnd();
    for (Role role : roles.keySet()) {
      if (!before.contains(role)) {
        offer(role);
      }
    }
  }

  /** The streams in this role. */
  List<MediaStream> streams(Role role) {
    List<MediaStream> found = new ArrayList<>();
    for (Session session : sessions.values()) {
      MediaStream stream = session.streams.get(role);
      if (stream != null) {
        found.add(stream);
      }
    }
    return found;
  }

  /** Each device's signalling, and its stream in this role. */
  Map<String, Object> dump(Role role) {
    Map<String, Object> dump = new LinkedHashMap<>();
    sessions.forEach((device, session) -> dump.put(device.toString(), session.dump(role)));
    return dump;
  }

  private void offer(Role role) {
    List.copyOf(sessions.values()).forEach(session -> session.roleStarted(role));
  }

  private Session session(Address device) {
    return sessions.computeIfAbsent(device, unused -> new Session(this, device));
  }

  private void codecsChanged() {
    List.copyOf(sessions.values()).forEach(Session::codecsChanged);
  }
}
