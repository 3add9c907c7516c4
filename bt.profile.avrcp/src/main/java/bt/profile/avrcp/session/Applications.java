package bt.profile.avrcp.session;

import bt.api.profile.Services;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Calls into an application's service, whose faults must not fail the profile. */
public final class Applications {
  private Applications() {}

  /** What the first service answers; nothing if there is none or it throws. */
  public static <S, T> Optional<T> ask(Services<S> services, Function<S, @Nullable T> question) {
    AtomicBoolean asked = new AtomicBoolean();
    AtomicReference<@Nullable T> answer = new AtomicReference<>();
    // Only forEach blames an exception on the service.
    services.forEach(
        service -> {
          if (!asked.getAndSet(true)) {
            answer.set(question.apply(service));
          }
        });
    return Optional.ofNullable(answer.get());
  }

  /** Gives the first service an order, if there is one. */
  public static <S> void tell(Services<S> services, Consumer<S> order) {
    ask(
        services,
        service -> {
          order.accept(service);
          return service;
        });
  }
}
