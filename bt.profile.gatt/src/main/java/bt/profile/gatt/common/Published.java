package bt.profile.gatt.common;

import bt.api.Alarm;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import java.time.Duration;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Follows applications' services of one type, and asks each once, under guard, what it is. They go
 * by identity, since their {@code equals} is an application's code too.
 *
 * @param <D> what a service says of itself
 */
public final class Published<S, D> {
  private final ProfileContext context;
  private final Supplier<List<S>> all;
  private final Alarm retry;
  private final Function<S, D> getters;
  private final BiConsumer<List<S>, List<D>> changed;

  /** Cancelling a future drops an answer that is still to come. */
  private IdentityHashMap<S, CompletableFuture<?>> asked = new IdentityHashMap<>();

  /** {@code changed} takes those that have gone, and those that have come. */
  public Published(
      ProfileContext context,
      Supplier<List<S>> all,
      Function<S, D> getters,
      BiConsumer<List<S>, List<D>> changed) {
    this.context = context;
    this.getters = getters;
    this.changed = changed;
    this.all = all;
    retry = new Alarm(context.scheduler(), this::refresh);
  }

  /** Takes a service as known, since a predecessor has asked it. */
  public void resume(S service) {
    asked.put(service, new CompletableFuture<>());
  }

  public void refresh() {
    List<S> now = all.get();
    if (now.size() == asked.size() && asked.keySet().containsAll(now)) {
      return;
    }
    IdentityHashMap<S, CompletableFuture<?>> gone = asked;
    asked = new IdentityHashMap<>();
    List<D> come = new ArrayList<>();
    for (S service : now) {
      asked.computeIfAbsent(
          service, key -> gone.containsKey(key) ? gone.remove(key) : ask(key, come));
    }
    gone.values().forEach(answer -> answer.cancel(false));
    if (!gone.isEmpty() || !come.isEmpty()) {
      changed.accept(List.copyOf(gone.keySet()), come);
    }
  }

  /** Waits for the answer, so that services come in their order. A late one comes by itself. */
  private @Nullable CompletableFuture<?> ask(S service, List<D> come) {
    Guarded<S> guard = context.guard(service, "the service " + service.getClass().getName());
    CompletableFuture<D> answer = new CompletableFuture<>();
    // The guard logs what is thrown. Once the second call has had its turn, so has the first.
    if (!guard.tell(same -> answer.complete(getters.apply(same)))) {
      retry.set(Duration.ofSeconds(1));
      return null;
    } else if (guard.askAndWait(same -> true).isEmpty()) {
      return answer.thenAcceptAsync(one -> changed.accept(List.of(), List.of(one)), context);
    } else if (answer.isDone()) {
      come.add(answer.join());
    } else {
      context.count("service-refused");
    }
    return answer;
  }
}
