package bt.radio.air;

import org.jspecify.annotations.Nullable;

/** Ends a command with an error code. A handler throws it before it changes anything. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int status;

  Refusal(int status) {
    super(null, null, false, false);
    this.status = status;
  }

  static void require(boolean condition, int status) {
    if (!condition) {
      throw new Refusal(status);
    }
  }

  static void valid(boolean condition) {
    require(condition, Status.INVALID_PARAMETERS);
  }

  static void allowed(boolean condition) {
    require(condition, Status.DISALLOWED);
  }

  static int within(int value, int min, int max) {
    valid(value >= min && value <= max);
    return value;
  }

  static boolean flag(int value) {
    return within(value, 0, 1) == 1;
  }

  static <T> T present(@Nullable T value, int status) {
    if (value == null) {
      throw new Refusal(status);
    }
    return value;
  }
}
