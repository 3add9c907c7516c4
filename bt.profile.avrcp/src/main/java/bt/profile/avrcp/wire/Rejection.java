package bt.profile.avrcp.wire;

/** Thrown by what serves a command, to answer it with an error. */
public final class Rejection extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final ErrorStatus status;

  public Rejection(ErrorStatus status) {
    super(status.name(), null, false, false);
    this.status = status;
  }

  public ErrorStatus status() {
    return status;
  }
}
