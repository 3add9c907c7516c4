package bt.media.session;

import bt.api.io.Text;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Optional;
import java.util.function.Supplier;

/** Keeps the failures of another bundle's object from everyone else. It warns of the first. */
final class Guard {
  private static final Logger LOG = System.getLogger(Guard.class.getName());

  private final String subject;
  private volatile boolean reported;

  Guard(String subject) {
    this.subject = subject;
  }

  void tell(Runnable call) {
    ask(
        () -> {
          call.run();
          return true;
        });
  }

  /** The answer, or empty if the call threw or gave null. */
  <T> Optional<T> ask(Supplier<T> call) {
    try {
      return Optional.of(call.get());
    } catch (RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
      LOG.log(reported ? Level.DEBUG : Level.WARNING, Text.printable(subject + " failed: " + e));
      reported = true;
      return Optional.empty();
    }
  }
}
