package bt.profile.gatt.server;

import bt.api.gatt.GattException;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.work.Steps;

/** Ends a request with an Error Response. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  final int code;
  final int handle;

  Refusal(AttError error, int handle) {
    this(error.code(), handle);
  }

  Refusal(int code, int handle) {
    super(null, null, false, false);
    this.code = code;
    this.handle = handle;
  }

  /** What to tell the peer of any failure. */
  static Refusal of(Throwable failure, int handle) {
    Throwable cause = Steps.cause(failure);
    if (cause instanceof Refusal refusal) {
      return refusal;
    }
    return cause instanceof GattException error
        ? new Refusal(error.code(), handle)
        : new Refusal(AttError.UNLIKELY_ERROR, handle);
  }
}
