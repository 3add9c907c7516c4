package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The sessions of one adapter, and the roles that take part in them. */
final class Sessions implements RunningProfile, Connector.Listener {
  private final ProfileContext context;
  private final Map<Role, RunningRole<?>> roles = new EnumMap<>(Role.class);
  private final Map<Address, Session> sessions = new LinkedHashMap<>();
  private final Records records;
  private final AudioWatch audio;
  private final Connector connector;

  Sessions(ProfileContext context) {
    this.context = context;
    this.records = new Records(context);
    this.audio = new AudioWatch(context, this::openUnasked);
    this.connector = new Connector(context, audio, this);
  }

  void add(Role role, RunningRole<?> running) {
    // A role whose start failed is never stopped.
    forget(role);
    roles.put(role, running);
    records.advertise(roles.keySet());
    sessions.values().forEach(running::join);
  }

  void remove(Role role) {
    forget(role);
    records.advertise(roles.keySet());
  }

  CompletableFuture<Void> open(Address device) {
    return connector.open(device);
  }

  /** Completes when the device has a session. Opens one only beside its audio. */
  CompletableFuture<Void> require(Address device) {
    if (sessions.containsKey(device)) {
      return completedFuture(null);
    }
    return audio.isConnected(device) || connector.isOpening(device)
        ? open(device)
        : failedFuture(
            new BluetoothException(
                BluetoothException.Reason.NOT_READY,
                "it is not connected for remote control; connect it first"));
  }

  void close(Address device) {
    audio.cancelWait(device);
    connector.close(device);
  }

  Map<String, Object> dump(Address device) {
    Session session = sessions.get(device);
    return session == null ? Map.of() : session.dump();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("channels", sessions.keySet().stream().map(Address::toString).toList());
  }

  Session of(Address device) {
    return Objects.requireNonNull(sessions.get(device));
  }

  @Override
  public boolean isReadyToHandOver() {
    return connector.opening().isEmpty() && sessions.values().stream().allMatch(Session::isIdle);
  }

  @Override
  public Optional<Handover> handOver() {
    ByteWriter out = ByteWriter.bigEndian().u16(sessions.size());
    sessions.forEach(
        (device, session) -> {
          Saved.flag(out, connector.isOurs(device));
          session.save(out);
        });
    audio.save(out);
    out.u16(connector.opening().size());
    connector.opening().forEach(out::address);
    return Optional.of(
        new Handover(
            Saved.VERSION,
            out.toArray(),
            sessions.values().stream().map(Session::channel).toList()));
  }

  @Override
  public boolean readsHandover(int version) {
    return Saved.isReadable(version);
  }

  @Override
  public void takeOver(Inheritance inheritance) {
    ByteReader in = ByteReader.bigEndian(inheritance.state());
    for (int index = 0, count = in.u16(); index < count; index++) {
      boolean ours = Saved.flag(in);
      Channel channel =
          inheritance.adopt(index, adopted -> connector.keep(adopted, ours, newSession(adopted)));
      of(channel.peer()).restore(in);
    }
    audio.restore(in);
    for (int left = in.u16(); left > 0; left--) {
      openUnasked(in.address());
    }
    in.expectEnd();
    // A role without a predecessor gets no takeOver.
    context.execute(() -> roles.values().forEach(role -> sessions.values().forEach(role::join)));
  }

  @Override
  public Channel.Handler opened(Channel channel) {
    Session session = newSession(channel);
    roles.values().forEach(role -> role.join(session));
    session.start();
    return session;
  }

  @Override
  public void closed(Address device) {
    audio.cancelWait(device);
    Session session = sessions.remove(device);
    if (session != null) {
      roles.values().forEach(role -> role.leave(session));
    }
  }

  private Session newSession(Channel channel) {
    Session session = new Session(context, channel, audio);
    sessions.put(channel.peer(), session);
    return session;
  }

  private void forget(Role role) {
    RunningRole<?> running = roles.remove(role);
    if (running != null) {
      sessions.values().forEach(running::leave);
    }
  }

  private void openUnasked(Address device) {
    open(device)
        .exceptionally(
            failure -> {
              Log.debug("open remote control with " + device, failure);
              return null;
            });
  }
}
