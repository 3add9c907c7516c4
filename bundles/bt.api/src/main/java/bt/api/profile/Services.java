package bt.api.profile;

import bt.api.Registration;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/** The services of one type that a profile {@link ProfileContext#track tracks}. */
@ProviderType
public interface Services<T> extends Registration {
  /** Those present now: the highest ranked first and, among equals, the oldest. */
  List<T> all();

  /** The highest ranked, if any is present. */
  default Optional<T> first() {
    return all().stream().findFirst();
  }

  /** Calls each. An exception is logged against that service, and does not fail the profile. */
  void forEach(Consumer<? super T> action);
}
