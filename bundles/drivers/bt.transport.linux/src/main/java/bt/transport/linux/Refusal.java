package bt.transport.linux;

import org.jspecify.annotations.Nullable;

/** The kernel would not hand an adapter over. */
final class Refusal extends Exception {
  private static final long serialVersionUID = 1L;

  final int errno;

  Refusal(int errno, @Nullable String message) {
    super(message);
    this.errno = errno;
  }
}
