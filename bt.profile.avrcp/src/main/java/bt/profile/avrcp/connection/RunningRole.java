package bt.profile.avrcp.connection;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import bt.profile.avrcp.session.RoleHandler;
import bt.profile.avrcp.session.Session;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What the two profiles have in common: a handler in each session, and connecting. */
public abstract class RunningRole<H extends RoleHandler> implements RunningProfile, Restorable {
  private final ProfileContext context;
  private final Role role;
  private final Sessions sessions;
  private boolean restored;

  protected RunningRole(ProfileContext context, Role role) {
    this.context = context;
    this.role = role;
    this.sessions = context.shared(Sessions.class, Sessions::new);
  }

  /** Starts to take part in every present and future session. */
  public final RunningProfile begin() {
    sessions.add(role, this);
    return context.keep(role.name(), this);
  }

  /** A kept field of the role. */
  protected abstract KeptMap<Session, H> handlers();

  /** Whether we are the device's audio source. */
  protected final boolean playsOurAudio(Address device) {
    return sessions.playsOurAudio(device);
  }

  /** Runs an application's request, from any thread, on the device's handler. */
  protected final <T> CompletableFuture<T> request(
      Address device, String operation, Function<H, CompletableFuture<T>> action) {
    return context.call(
        () ->
            explain(
                operation,
                require(device)
                    .thenApply(open -> handlerOf(device).orElseThrow(Sessions::notConnected))
                    .thenCompose(action)));
  }

  @Override
  public final CompletableFuture<Void> connect(Address device) {
    return explain("open remote control with " + device, sessions.connect(role, device));
  }

  @Override
  public final CompletableFuture<Void> disconnect(Address device) {
    sessions.disconnect(role, device);
    return completedFuture(null);
  }

  @Override
  public final void stop() {
    sessions.remove(role);
  }

  @Override
  public final void restored() {
    restored = true;
    handlers().forEach(Session::add);
  }

  @Override
  public final Map<String, Object> dump() {
    Map<String, Object> devices = new LinkedHashMap<>();
    for (Map.Entry<Session, H> entry : handlers().entrySet()) {
      Map<String, Object> state = new TreeMap<>(entry.getKey().dump());
      state.putAll(entry.getValue().dump());
      devices.put(entry.getKey().device().toString(), state);
    }
    return Map.of("devices", devices);
  }

  final boolean wasRestored() {
    return restored;
  }

  final boolean admits(Address device) {
    return context.refusal(device).isEmpty();
  }

  /** Takes part in the session, unless it does or may not. */
  final void join(Session session) {
    if (!handlers().containsKey(session) && admits(session.device())) {
      H handler = handlers().obtain(session);
      context.setConnected(session.device(), true);
      session.add(handler);
      handler.join();
      handler.subscriptions().follow(session.features().events());
    }
  }

  final void leave(Session session) {
    H handler = handlers().remove(session);
    if (handler != null) {
      session.remove(handler);
      handler.subscriptions().close();
      handler.leave();
      context.setConnected(session.device(), false);
    }
  }

  private CompletableFuture<Void> require(Address device) {
    return handlerOf(device).isPresent()
        ? completedFuture(null)
        : context
            .refusal(device)
            .map(CompletableFuture::<Void>failedFuture)
            .orElseGet(() -> sessions.require(device));
  }

  private Optional<H> handlerOf(Address device) {
    return handlers().keySet().stream()
        .filter(session -> session.device().equals(device))
        .findFirst()
        .map(handlers()::get);
  }

  private static <T> CompletableFuture<T> explain(String operation, CompletableFuture<T> result) {
    return result.exceptionallyCompose(
        failure -> failedFuture(BluetoothException.from(failure).during(operation)));
  }
}
