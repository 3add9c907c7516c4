package bt.transport.linux;

/**
 * Linux's error numbers on every processor that has the generic ones: all but MIPS, among JNA's.
 */
final class Errno {
  static final int EPERM = 1;
  static final int EINTR = 4;
  static final int EAGAIN = 11;
  static final int EACCES = 13;
  static final int EBUSY = 16;
  static final int ENODEV = 19;
  static final int EPIPE = 32;
  static final int EBADFD = 77;
  static final int EUSERS = 87;
  static final int EPROTONOSUPPORT = 93;
  static final int EAFNOSUPPORT = 97;
  static final int ENETDOWN = 100;
  static final int ERFKILL = 132;

  private Errno() {}
}
