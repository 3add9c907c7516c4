package bt.radio.air.hci;

import org.jspecify.annotations.Nullable;

/** Ends a command with an error code. A handler throws it before it changes anything. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  public Refusal(int status) {
    super(null, null, false, false);
    this.status = status;
  }

  int status() {
    return status;
  }

  public static void require(boolean condition, int status) {
    if (!condition) {
      throw new Refusal(status);
    }
  }

  public static void valid(boolean condition) {
    require(condition, Status.INVALID_PARAMETERS);
  }

  public static void allowed(boolean condition) {
    require(condition, Status.DISALLOWED);
  }

  public static int within(int value, int min, int max) {
    valid(value >= min && value <= max);
    return value;
  }

  public static boolean flag(int value) {
    return within(value, 0, 1) == 1;
  }

  public static <T> T present(@Nullable T value, int status) {
    if (value == null) {
      throw new Refusal(status);
    }
    return value;
  }
}
