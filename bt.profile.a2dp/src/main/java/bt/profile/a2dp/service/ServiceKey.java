package bt.profile.a2dp.service;

import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.state.KeptMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Tells a service from others without calling it, as its own {@code equals} would. */
public record ServiceKey<S>(S service) {
  /** Holds a part in the map for each service of the type, the highest ranked first. */
  public static <S, P> void track(
      ProfileContext context, Class<S> type, KeptMap<ServiceKey<S>, P> parts, Runnable changed) {
    CompletableFuture<Services<S>> tracked = new CompletableFuture<>();
    Runnable follow =
        () -> {
          Map<ServiceKey<S>, P> ranked = new LinkedHashMap<>();
          for (S service : tracked.join().all()) {
            ranked.computeIfAbsent(new ServiceKey<>(service), parts::obtain);
          }
          parts.clear();
          parts.putAll(ranked);
          changed.run();
        };
    tracked.complete(context.track(type, follow));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof ServiceKey<?> key && key.service == service;
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(service);
  }
}
