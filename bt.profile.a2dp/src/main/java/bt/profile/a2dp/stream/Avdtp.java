package bt.profile.a2dp.stream;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.audio.CodecPreference;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What the two roles share on one adapter: the PSM, the codecs and a session for each device. */
final class Avdtp implements RunningProfile, Restorable {
  private final ProfileContext context;
  private final Map<Role, StreamUser> users = new EnumMap<>(Role.class);
  private final @Kept Codecs codecs;
  private final @Kept KeptMap<Address, Session> sessions = new KeptMap<>(this::newSession);

  /** The roles that the sessions know of. An update may bring or take one. */
  private final @Kept Set<Role> offered = EnumSet.noneOf(Role.class);

  private List<String> priorities;

  Avdtp(ProfileContext context) {
    this.context = context;
    codecs = new Codecs(context, () -> forEachSession(Session::codecsChanged));
    priorities = codecs.priorities();
    context.keep("avdtp", this);
    context.listen(
        Signalling.ENDPOINT, channel -> sessions.obtain(channel.peer()).incoming(channel));
  }

  void add(Role role, StreamUser user) {
    users.put(role, user);
    offerRoles();
  }

  void remove(Role role) {
    users.remove(role);
    offerRoles();
  }

  CompletableFuture<Void> connect(Address device, Role role) {
    if (codecs.usable().isEmpty()) {
      return failedFuture(
          new BluetoothException(
              BluetoothException.Reason.NOT_READY,
              "no audio codec is installed: install the bundle bt.codec.sbc"));
    }
    return sessions.obtain(device).connect(role);
  }

  CompletableFuture<Void> disconnect(Address device, Role role) {
    Session session = sessions.get(device);
    return session == null ? completedFuture(null) : session.disconnect(role);
  }

  /** For a device that is connected to our source. */
  CompletableFuture<Void> changeCodec(Address device, CodecPreference preference) {
    Optional<BluetoothException> absence = preference.codec().flatMap(codecs::absenceOf);
    return absence.isPresent()
        ? failedFuture(absence.get())
        : Objects.requireNonNull(sessions.get(device)).codecChange().request(preference);
  }

  /** Each device's signalling, and its stream in this role. */
  Map<String, Object> dump(Role role) {
    Map<String, Object> dump = new LinkedHashMap<>();
    sessions.forEach((device, session) -> dump.put(device.toString(), session.dump(role)));
    return dump;
  }

  @Override
  public void settingsChanged() {
    if (!priorities.equals(codecs.priorities())) {
      priorities = codecs.priorities();
      forEachSession(session -> session.codecChange().review());
    }
  }

  @Override
  public void stop() {
    forEachSession(Session::hangUp);
  }

  @Override
  public boolean isReadyToHandOver() {
    return sessions.values().stream().noneMatch(Session::isBusy);
  }

  @Override
  public void restored() {
    context.execute(this::offerRoles);
  }

  private void offerRoles() {
    for (Role role : Role.values()) {
      if (users.containsKey(role) && offered.add(role)) {
        forEachSession(session -> session.roleStarted(role));
      } else if (!users.containsKey(role) && offered.remove(role)) {
        forEachSession(session -> session.disconnect(role));
      }
    }
  }

  private Session newSession(Address device) {
    return new Session(context, device, codecs, users, ended -> sessions.remove(device, ended));
  }

  private void forEachSession(Consumer<Session> action) {
    List.copyOf(sessions.values()).forEach(action);
  }
}
