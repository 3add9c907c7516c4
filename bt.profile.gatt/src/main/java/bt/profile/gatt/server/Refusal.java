package bt.profile.gatt.server;

import bt.api.gatt.GattException;
import bt.api.io.ByteWriter;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.common.Futures;

/** Ends a request with an Error Response. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int code;
  private final int handle;

  Refusal(AttError error, int handle) {
    this(error.code(), handle);
  }

  private Refusal(int code, int handle) {
    super(null, null, false, false);
    this.code = code;
    this.handle = handle;
  }

  /** What to tell the peer of any failure. */
  static Refusal of(Throwable failure, int handle) {
    Throwable cause = Futures.cause(failure);
    if (cause instanceof Refusal refusal) {
      return refusal;
    }
    return cause instanceof GattException error
        ? new Refusal(error.code(), handle)
        : new Refusal(AttError.UNLIKELY_ERROR, handle);
  }

  ByteWriter responseTo(int request) {
    return Opcode.pdu(Opcode.ERROR).u8(request).u16(handle).u8(code);
  }
}
