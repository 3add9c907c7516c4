package bt.profile.a2dp.service;

import bt.api.profile.Guarded;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a guarded call returned or threw. With neither, the service is blocked. */
public record Answer<R>(@Nullable R value, @Nullable Throwable thrown) {
  /** Makes the call, and passes its answer on within the profile's thread. */
  public static <S, R> void ask(
      Executor profile, Guarded<S> guard, Function<S, R> call, Consumer<Answer<R>> then) {
    guard
        .ask(service -> attempt(call, service))
        .whenComplete(
            (answer, blocked) -> {
              try {
                then.accept(answer == null ? new Answer<>(null, null) : answer);
              } catch (RuntimeException | Error ours) {
                // The future would swallow it, and the audio would stop with no word.
                profile.execute(
                    () -> {
                      throw ours;
                    });
              }
            });
  }

  /** Makes the call while the profile's thread waits. */
  public static <S, R> Answer<R> await(Guarded<S> guard, Function<S, R> call) {
    return guard.askAndWait(service -> attempt(call, service)).orElse(new Answer<>(null, null));
  }

  public boolean isLate() {
    return value == null && thrown == null;
  }

  private static <S, R> Answer<R> attempt(Function<S, R> call, S service) {
    try {
      return new Answer<>(Objects.requireNonNull(call.apply(service), "it gave null"), null);
    } catch (RuntimeException | Error e) {
      return new Answer<>(null, e);
    }
  }
}
