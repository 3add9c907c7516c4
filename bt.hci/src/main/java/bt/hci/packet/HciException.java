package bt.hci.packet;

import bt.api.BluetoothException;
import java.util.Arrays;

/** The controller reported an error code. */
public final class HciException extends BluetoothException {
  private static final long serialVersionUID = 1L;

  private final int code;

  /** Reads as "what: status". */
  public HciException(String what, Status status) {
    super(status.reason(), what + ": " + status);
    this.code = status.code();
  }

  /** Whether the failure is one of these with any of the codes. */
  public static boolean has(Throwable failure, Status... codes) {
    return BluetoothException.from(failure) instanceof HciException known
        && Arrays.asList(codes).contains(new Status(known.code));
  }
}
