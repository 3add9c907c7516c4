package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.Map;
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

  @Override
  public Channel.Handler opened(Channel channel) {
    Session session = new Session(context, channel, audio);
    sessions.put(channel.peer(), session);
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
