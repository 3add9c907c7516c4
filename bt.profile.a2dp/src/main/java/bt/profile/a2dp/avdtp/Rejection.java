package bt.profile.a2dp.avdtp;

/** Thrown while a peer's command is examined, to reject it. */
public final class Rejection extends Exception {
  private static final long serialVersionUID = 1L;

  private final int subject;
  private final int code;

  public Rejection(ErrorCode error) {
    this(0, error);
  }

  /** The subject is the octet that names the service category or the endpoint at fault. */
  public Rejection(int subject, ErrorCode error) {
    this(subject, error.code());
  }

  public Rejection(int subject, int code) {
    super(ErrorCode.describe(code), null, false, false);
    this.subject = subject;
    this.code = code;
  }

  /** The parameters of the reject, whose layout depends on the signal. */
  public byte[] parameters(Signal signal) {
    return signal.rejectHasSubject()
        ? new byte[] {(byte) subject, (byte) code}
        : new byte[] {(byte) code};
  }
}
