package bt.api;

import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Why a request failed. The message is one line, fit to show to a user. */
public class BluetoothException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The kind of failure, for programs. Later releases may add kinds. */
  public enum Reason {
    /** The adapter, a profile or a device is not in a state to do this. */
    NOT_READY,
    /** No answer came in time. */
    TIMEOUT,
    /** The peer, the controller or our own policy said no. */
    REFUSED,
    /** The link or channel went away. */
    DISCONNECTED,
    /** The peer or the controller lacks the feature. */
    UNSUPPORTED,
    /** A queue or another limit is full. */
    BUSY,
    /** An argument, a setting or a file is wrong. */
    INVALID,
    /** Anything else. */
    FAILED
  }

  private final Reason reason;

  public BluetoothException(Reason reason, String message) {
    super(message);
    this.reason = reason;
  }

  public BluetoothException(Reason reason, String message, Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** The failure behind whatever a future or a callback reported. */
  public static BluetoothException from(Throwable failure) {
    Throwable cause = failure.getCause();
    if (cause != null
        && (failure instanceof CompletionException || failure instanceof ExecutionException)) {
      return from(cause);
    }
    if (failure instanceof BluetoothException known) {
      return known;
    }
    String message = failure.getMessage();
    return new BluetoothException(
        Reason.FAILED, message == null ? failure.toString() : message, failure);
  }

  /** The kind of failure. Decide by this, since messages may be reworded. */
  public Reason reason() {
    return reason;
  }

  /** The same failure, told as "cannot {@code operation}: cause". */
  public BluetoothException during(String operation) {
    return new BluetoothException(reason, "cannot " + operation + ": " + getMessage(), this);
  }
}
