package bt.profile.avrcp.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.session.BrowsingChannel;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.support.Log;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** The sessions of one adapter, and the roles that take part in them. */
final class Sessions implements RunningProfile, Restorable {
  private final ProfileContext context;
  private final Map<Role, RunningRole<?>> roles = new EnumMap<>(Role.class);

  /** The roles that were told to disconnect from a device while its channel was being opened. */
  private final Map<Address, Set<Role>> withdrawn = new HashMap<>();

  private final SdpRecords records;
  private final @Kept AudioWatch audio;
  private final @Kept Connector connector;

  Sessions(ProfileContext context) {
    this.context = context;
    this.records = new SdpRecords(context);
    this.audio = new AudioWatch(context, this::openUnasked);
    this.connector = new Connector(context, audio, this::opened, this::closed);
    context.listen(BrowsingChannel.ENDPOINT, this::browsingOpened);
    context.keep("sessions", this);
  }

  void add(Role role, RunningRole<?> running) {
    // A role whose start failed is never stopped.
    forget(role);
    roles.put(role, running);
    records.advertise(roles.keySet());
    connector.sessions().forEach(running::join);
  }

  void remove(Role role) {
    forget(role);
    records.advertise(roles.keySet());
    connector.sessions().forEach(this::closeIfUnused);
  }

  CompletableFuture<Void> connect(Role role, Address device) {
    withdrawn.getOrDefault(device, new HashSet<>()).remove(role);
    return connector
        .open(device)
        .thenRun(() -> connector.session(device).ifPresent(session -> join(role, session)));
  }

  /** The channel, or the attempt at one, stays for as long as the other role has a use for it. */
  void disconnect(Role role, Address device) {
    Session session = connector.session(device).orElse(null);
    if (session != null) {
      Objects.requireNonNull(roles.get(role)).leave(session);
      closeIfUnused(session);
      return;
    }
    if (connector.isOpening(device)) {
      withdrawn.computeIfAbsent(device, key -> EnumSet.noneOf(Role.class)).add(role);
      connector
          .open(device)
          .whenComplete((done, failure) -> context.execute(() -> withdrawn.remove(device)));
    }
    if (roles.keySet().stream().noneMatch(other -> other != role && wants(other, device))) {
      close(device);
    }
  }

  /** Completes when the device has a session. Opens one only beside its audio. */
  CompletableFuture<Void> require(Address device) {
    if (connector.session(device).isPresent()) {
      return completedFuture(null);
    }
    return audio.isConnected(device) || connector.isOpening(device)
        ? connector.open(device)
        : failedFuture(notConnected());
  }

  static BluetoothException notConnected() {
    return new BluetoothException(
        Reason.NOT_READY, "it is not connected for remote control; connect it first");
  }

  boolean playsOurAudio(Address device) {
    return audio.playsOurAudio(device);
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of(
        "channels", connector.sessions().stream().map(each -> each.device().toString()).toList());
  }

  @Override
  public boolean isReadyToHandOver() {
    return connector.isIdle();
  }

  /** A role that had no predecessor joins every session, as at any other start. */
  @Override
  public void restored() {
    context.execute(
        () ->
            roles.values().stream()
                .filter(role -> !role.wasRestored())
                .forEach(role -> connector.sessions().forEach(role::join)));
  }

  private void opened(Session session) {
    roles.keySet().forEach(role -> join(role, session));
    session.features().learn();
    context.execute(() -> closeIfUnused(session));
  }

  private void closed(Session session) {
    audio.cancelWait(session.device());
    roles.values().forEach(role -> role.leave(session));
  }

  private Channel.Handler browsingOpened(Channel channel) {
    return connector
        .session(channel.peer())
        .map(session -> session.browsing().opened(channel))
        .orElseGet(channel::refuse);
  }

  private void join(Role role, Session session) {
    RunningRole<?> running = roles.get(role);
    if (running != null && wants(role, session.device())) {
      running.join(session);
    }
  }

  private boolean wants(Role role, Address device) {
    return Objects.requireNonNull(roles.get(role)).admits(device)
        && !withdrawn.getOrDefault(device, Set.of()).contains(role);
  }

  private void closeIfUnused(Session session) {
    if (!session.hasHandlers() && connector.sessions().contains(session)) {
      close(session.device());
    }
  }

  private void close(Address device) {
    audio.cancelWait(device);
    connector.close(device);
  }

  private void forget(Role role) {
    RunningRole<?> running = roles.remove(role);
    if (running != null) {
      connector.sessions().forEach(running::leave);
    }
  }

  private void openUnasked(Address device) {
    if (roles.keySet().stream().anyMatch(role -> wants(role, device))) {
      connector.open(device).exceptionally(Log.debugging("open remote control with " + device));
    }
  }
}
