package bt.profile.avrcp.support;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** The services of one type that other bundles publish, each behind its guard. */
public final class GuardedServices<S> {
  /** An answer to a device that waits for a service must still come within AVRCP's second. */
  private static final Duration PATIENCE = Duration.ofMillis(500);

  private static final Duration RETRY_PAUSE = Duration.ofSeconds(1);

  private final ProfileContext context;
  private final String kind;
  private final Services<S> services;
  private final Alarm retry;
  private IdentityHashMap<S, Guarded<S>> guards = new IdentityHashMap<>();

  /**
   * Follows the services.
   *
   * @param kind how the log calls one, such as "the display layer"
   * @param changed runs when one comes, goes or changes, and a while after one was found blocked
   */
  public GuardedServices(ProfileContext context, Class<S> type, String kind, Runnable changed) {
    this.context = context;
    this.kind = kind;
    this.retry = new Alarm(context.scheduler(), changed);
    this.services =
        context.track(
            type,
            () -> {
              all();
              changed.run();
            });
  }

  /** The highest ranked first. */
  public List<Guarded<S>> all() {
    List<S> present = services.all();
    IdentityHashMap<S, Guarded<S>> before = guards;
    guards = new IdentityHashMap<>();
    for (S service : present) {
      Guarded<S> known = before.get(service);
      guards.put(service, known != null ? known : context.guard(service, nameOf(service)));
    }
    return present.stream().map(guards::get).toList();
  }

  public void tellAll(Consumer<S> call) {
    all().forEach(guard -> guard.tell(call));
  }

  public void tellFirst(Consumer<S> call) {
    first().ifPresent(guard -> guard.tell(call));
  }

  /**
   * Stores what the first service answers, or the default if there is none or it throws. While it
   * is blocked nothing is stored, so the last answer stands.
   */
  public <R> CompletableFuture<Void> read(Function<S, R> question, R byDefault, Consumer<R> store) {
    Optional<Guarded<S>> asked = first();
    return asked
        .map(guard -> ask(guard, question, byDefault))
        .orElseGet(() -> completedFuture(Optional.of(byDefault)))
        .thenAccept(answer -> answer.filter(any -> asked.equals(first())).ifPresent(store));
  }

  /** What one service answers, or the default if it throws, or nothing if it is blocked. */
  public <R> CompletableFuture<Optional<R>> ask(
      Guarded<S> guard, Function<S, R> question, R byDefault) {
    return guard
        .ask(service -> Optional.of(question.apply(service)))
        .exceptionally(
            failure -> {
              Reason reason = BluetoothException.from(failure).reason();
              if (reason == Reason.TIMEOUT || reason == Reason.BUSY) {
                retry.set(RETRY_PAUSE);
                return Optional.empty();
              }
              Log.warn("use " + nameOf(guard.service()), failure);
              return Optional.of(byDefault);
            });
  }

  /** Completes when the calls do, or when a device can wait for its answer no longer. */
  public CompletableFuture<Void> inTime(CompletableFuture<Void> calls) {
    return context
        .scheduler()
        .deadline(calls.copy(), PATIENCE, kind)
        .exceptionally(Log.debugging("answer from fresh state"));
  }

  private Optional<Guarded<S>> first() {
    return all().stream().findFirst();
  }

  private String nameOf(S service) {
    return kind + " " + service.getClass().getName();
  }
}
