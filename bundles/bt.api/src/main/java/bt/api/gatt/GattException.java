package bt.api.gatt;

import bt.api.BluetoothException;

/** An ATT error: one that a peer gave us, or that a {@link Characteristic} gives a peer. */
public final class GattException extends BluetoothException {
  /** The application does not let this peer do this. */
  public static final int INSUFFICIENT_AUTHORIZATION = 0x08;

  /** The value that was written has the wrong length. */
  public static final int INVALID_LENGTH = 0x0D;

  /** A failure that has no code of its own. */
  public static final int UNLIKELY_ERROR = 0x0E;

  /** The value that was written has the right length, but is not allowed. */
  public static final int VALUE_NOT_ALLOWED = 0x13;

  private static final long serialVersionUID = 1L;

  private final int code;

  /** Codes 0x80 to 0x9F are the application's own (Core 5.4, Vol 3, Part F, 3.4.1.1). */
  public GattException(int code, String message) {
    super(Reason.REFUSED, message);
    if (code < 1 || code > 0xFF) {
      throw new IllegalArgumentException("an ATT error code lies between 1 and 255");
    }
    this.code = code;
  }

  /** The ATT error code, from 1 to 255. */
  public int code() {
    return code;
  }

  @Override
  public GattException during(String operation) {
    return new GattException(code, "cannot " + operation + ": " + getMessage());
  }
}
